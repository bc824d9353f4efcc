/* What every C test includes: cmocka with the headers that it needs first. */
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* cmocka's own comparison is in single precision. */
#define assert_near(actual, expected, tolerance)                                                   \
    do {                                                                                           \
        const double actual_value = (actual), expected_value = (expected);                         \
        if (!(actual_value == expected_value ||                                                    \
              fabs(actual_value - expected_value) <= (tolerance)))                                 \
            fail_msg("%s is %.12g, not %.12g", #actual, actual_value, expected_value);             \
    } while (0)

/* Lets `successes` allocations through and fails the next. */
void fail_allocation_after(long successes);

/* Ends that, and tells whether the failure was reached. */
bool allocation_failed(void);
