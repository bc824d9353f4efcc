#include "support/testing.h"

#include <stdatomic.h>

static atomic_bool armed;
static atomic_long remaining;

void fail_allocation_after(long successes)
{
    remaining = successes;
    armed = true;
}

bool allocation_failed(void)
{
    armed = false;
    return remaining < 0;
}

static bool fails_now(void)
{
    return armed && atomic_fetch_sub(&remaining, 1) == 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap sets these names.
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);

void *__wrap_calloc(size_t count, size_t size)
{
    return fails_now() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size)
{
    return fails_now() ? NULL : __real_realloc(block, size);
}
// NOLINTEND(bugprone-reserved-identifier)
