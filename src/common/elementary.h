// The elementary functions that the physics needs, for all lanes at once. Each is good to a few
// units in the last place, for positive normal arguments.
#pragma once

#include <float.h>

#include "common/lanes.h"

// c[0] + c[1] x + ... + c[count - 1] x^(count - 1)
INLINE Real polynomial(const double *c, int count, Real x) {
  Real sum = splat(c[count - 1]);
  UNROLLED for (int k = count - 2; k >= 0; k--) sum = add_product(splat(c[k]), sum, x);
  return sum;
}

// √x for loops that would otherwise wait for the divider. With y a 14-bit guess of 1/√x and
// e = 1 - x y², four terms of the series of (1 - e)^(-1/2) give all 53 bits. Zero is allowed.
INLINE Real quick_square_root(Real x) {
#if LANES == 8
  static const double series[] = {1. / 2, 3. / 8, 5. / 16};
  Real y = _mm512_rsqrt14_pd(larger(splat(DBL_MIN), x)), guess = x * y;
  Real e = add_product(splat(1), -guess, y);
  return add_product(guess, guess * e, polynomial(series, 3, e));
#else
  return square_root(x);
#endif
}

// a/b likewise. With y a 14-bit guess of 1/b and e = 1 - b y, 1/b is y (1 + e)(1 + e²).
INLINE Real quick_quotient(Real a, Real b) {
#if LANES == 8
  Real y = _mm512_rcp14_pd(b), e = add_product(splat(1), -b, y);
  y = add_product(y, y, e);
  return a * add_product(y, y, e * e);
#else
  return a / b;
#endif
}

// With x = 2^n m and m within [√½, √2): ln x = n ln 2 + 2 artanh((m - 1)/(m + 1)).
INLINE Real logarithm(Real x) {
  static const double artanh[] = {1,       1. / 3,  1. / 5,  1. / 7,  1. / 9,
                                  1. / 11, 1. / 13, 1. / 15, 1. / 17, 1. / 19};
  const Bits one = bits_of(splat(1));
  Bits biased_n = (bits_of(x) + (one - bits_of(splat(M_SQRT1_2)))) >> 52;
  Real m = real_of(bits_of(x) + one - (biased_n << 52));
  Real n = real_of(biased_n | bits_of(splat(0x1p52))) - (0x1p52 + 1023);
  Real z = (m - 1) / (m + 1);
  return n * M_LN2 + 2 * z * polynomial(artanh, 10, z * z);
}

// x^(-1/3). A third of the bits of x is nearly a third of its logarithm, which gives a guess within
// 4%. With e = 1 - x y³, the series of (1 - e)^(-1/3) then multiplies the digits by four each time.
INLINE Real inverse_cube_root(Real x) {
  static const double series[] = {1. / 3, 2. / 9, 14. / 81};
  Bits third = (bits_of(x) >> 2) + (bits_of(x) >> 4);
  third += third >> 4;
  third += third >> 8;
  Real y = real_of(UINT64_C(0x553f100000000000) - third - (third >> 16));
  FOR_EACH (pass, 2) {
    Real e = add_product(splat(1), -x * y, y * y);
    y = add_product(y, y * e, polynomial(series, 3, e));
  }
  return y;
}
