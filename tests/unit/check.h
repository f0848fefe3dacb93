// What every unit test needs: cmocka, comparisons in double precision, and seeded random numbers.
#pragma once

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "common/memory.h"

// cmocka's assert_float_equal rounds to float. A NaN fails.
#define assert_close(actual, expected, tolerance)                                                  \
  do {                                                                                             \
    double got = (actual), wanted = (expected), allowed = (tolerance);                             \
    if (!(fabs(got - wanted) <= allowed))                                                          \
      fail_msg("%s is %.17g, not %.17g within %g", #actual, got, wanted, allowed);                 \
  } while (0)

#define assert_at_most(actual, bound)                                                              \
  do {                                                                                             \
    double got = (actual), allowed = (bound);                                                      \
    if (!(got <= allowed)) fail_msg("%s is %.17g, above %.17g", #actual, got, allowed);            \
  } while (0)

#define assert_ok(call)                                                                            \
  do {                                                                                             \
    if ((int)(call) != OK) fail_msg("%s: %s", #call, failure_message());                           \
  } while (0)

#define assert_fails(call, status, words)                                                          \
  do {                                                                                             \
    assert_int_equal((call), (status));                                                            \
    if (!strstr(failure_message(), (words)))                                                       \
      fail_msg("\"%s\" lacks \"%s\"", failure_message(), (words));                                 \
  } while (0)

#define TEST(name) static void name(void **state __attribute__((unused)))

static inline double uniform(double low, double high) {
  static unsigned short seed[3] = {1, 2, 3};
  return low + (high - low) * erand48(seed);
}
