/* An arena owns many allocations and releases them together. Allocate what a step needs, then
 * test `failed` once. One thread uses an arena at a time; a zeroed arena is ready. */
#pragma once

#include "base/status.h"

#include <stddef.h>

typedef struct {
    union emp_block *newest;
    bool failed;
    /* If set, it is called on failure and must not return; nothing needs testing then. */
    void (*on_failure)(void);
} emp_arena;

/* Zeroed. A count of 0 is fine. */
void *emp_arena_new(emp_arena *arena, size_t count, size_t size);
void *emp_arena_copy(emp_arena *arena, const void *items, size_t count, size_t size);
#define EMP_NEW(arena, type, count) ((type *)emp_arena_new(arena, (size_t)(count), sizeof(type)))
#define EMP_COPY(arena, type, items, count)                                                        \
    ((type *)emp_arena_copy(arena, items, (size_t)(count), sizeof(type)))

/* Grows `items` (NULL at first) to hold `needed`; new room is not zeroed. False on failure, which
 * leaves the array as it was. `capacity` is a size_t. */
bool emp_arena_grow(emp_arena *arena, void *items_address, size_t *capacity, size_t needed,
                    size_t size);
#define EMP_RESERVE(arena, items, capacity, needed)                                                \
    ((size_t)(needed) <= (capacity) ||                                                             \
     emp_arena_grow(arena, (void *)&(items), &(capacity), (size_t)(needed), sizeof *(items)))

char *emp_format(emp_arena *arena, const char *format, ...) EMP_PRINTF(2);

/* Frees one allocation early. */
void emp_arena_drop(emp_arena *arena, void *items);
void emp_arena_release(emp_arena *arena);

/* Bytes that the system can still give, or SIZE_MAX if it does not say. */
size_t emp_available_memory(void);
