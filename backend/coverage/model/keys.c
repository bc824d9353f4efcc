#include "coverage/model/keys.h"

typedef struct emp_key_entry {
    uint64_t key;
    int32_t ordinal; /* the number plus 1; 0 in an empty entry */
} emp_key_entry;

static emp_key_entry *find(const emp_key_table *table, uint64_t key)
{
    size_t at = key & (table->size - 1);
    while (table->entries[at].ordinal && table->entries[at].key != key)
        at = (at + 1) & (table->size - 1);
    return &table->entries[at];
}

static bool grow(emp_arena *arena, emp_key_table *table)
{
    emp_key_table larger = {.size = table->size ? 2 * table->size : 256, .count = table->count};
    larger.entries = EMP_NEW(arena, emp_key_entry, larger.size);
    if (!larger.entries)
        return false;
    for (size_t at = 0; at < table->size; at++)
        if (table->entries[at].ordinal)
            *find(&larger, table->entries[at].key) = table->entries[at];
    emp_arena_drop(arena, table->entries);
    *table = larger;
    return true;
}

int32_t emp_number_of_key(emp_arena *arena, emp_key_table *table, uint64_t key)
{
    if (2 * (size_t)table->count >= table->size && !grow(arena, table))
        return -1;
    emp_key_entry *entry = find(table, key);
    if (!entry->ordinal)
        *entry = (emp_key_entry){key, ++table->count};
    return entry->ordinal - 1;
}
