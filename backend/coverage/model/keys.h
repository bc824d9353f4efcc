/* Sets named by the exclusive-or of their members' random keys, and a table that numbers them.
 * Among a million sets, two share a key with a chance of 3e-8. */
#pragma once

#include "base/arena.h"
#include "base/random.h"

static inline uint64_t emp_member_key(int32_t member)
{
    emp_random random = {(uint64_t)member};
    return emp_random_bits(&random);
}

/* Zero it first. */
typedef struct {
    struct emp_key_entry *entries;
    size_t size;
    int32_t count;
} emp_key_table;

/* Keys are numbered from 0 as they first come. Returns -1 if memory ran out. */
int32_t emp_number_of_key(emp_arena *arena, emp_key_table *table, uint64_t key);
