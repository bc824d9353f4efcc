/* Seeded random numbers (SplitMix64), the same on every platform. */
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t state;
} emp_random;

static inline uint64_t emp_random_bits(emp_random *random)
{
    uint64_t bits = random->state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

/* Each stream of a seed is its own sequence: one per task, never one per thread. */
static inline emp_random emp_random_stream(uint64_t seed, uint64_t stream)
{
    emp_random random = {seed};
    random.state = emp_random_bits(&random) + stream;
    random.state = emp_random_bits(&random);
    return random;
}

static inline int32_t emp_random_below(emp_random *random, int32_t count)
{
    return (int32_t)(((emp_random_bits(random) >> 32) * (uint64_t)count) >> 32);
}

/* In [0, 1). */
static inline double emp_random_unit(emp_random *random)
{
    return (double)(emp_random_bits(random) >> 11) * 0x1p-53;
}

static inline void emp_random_shuffle(emp_random *random, int32_t *items, int32_t count)
{
    for (int32_t last = count - 1; last > 0; last--) {
        const int32_t other = emp_random_below(random, last + 1), kept = items[last];
        items[last] = items[other];
        items[other] = kept;
    }
}
