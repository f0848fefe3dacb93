// Real: LANES doubles that move together. Physics written with it compiles to plain doubles for
// LANES = 1, and to one SIMD register for 2, 4 or 8. Every lane meets the same instructions, so a
// cell's bits do not depend on where in a row it lies.
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#ifndef LANES
#define LANES 1
#endif

#define UNUSED __attribute__((unused))
#define SELDOM(condition) __builtin_expect(!!(condition), false)

// Calls, and loops over fields and neighbours, must vanish for a face to live in registers. Where
// speed does not matter, COMPACT_CODE spares the compiler that work.
#ifdef COMPACT_CODE
#define INLINE static inline
#define UNROLLED
#else
#define INLINE static inline __attribute__((always_inline))
#ifdef __clang__
#define UNROLLED _Pragma("unroll")
#else
#define UNROLLED _Pragma("GCC unroll 16")
#endif
#endif

// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares its argument
#define FOR_EACH(n, count) UNROLLED for (int n = 0; n < (count); n++)

// A Mask is a truth for each lane. shift_in(a, next) drops the first lane of a, and appends the
// first of next. shift_out(before, a) drops the last lane of a, and prepends the last of before.
#if LANES == 1
typedef double Real;
typedef uint64_t Bits;
typedef int Mask;
#define ALL_LANES 1
INLINE double lane(Real a, UNUSED int l) { return a; }
INLINE Real square_root(Real a) { return sqrt(a); }
INLINE Mask less(Real a, Real b) { return a < b; }
INLINE Mask same(Real a, Real b) { return a == b; }
INLINE Real choose(Mask mask, Real yes, Real no) { return mask ? yes : no; }
INLINE Real shift_in(UNUSED Real a, Real next) { return next; }
INLINE Real shift_out(Real before, UNUSED Real a) { return before; }
INLINE bool any(Mask mask) { return mask; }
INLINE bool all(Mask mask) { return mask; }
#else
typedef double Real __attribute__((vector_size(8 * LANES)));
typedef uint64_t Bits __attribute__((vector_size(8 * LANES)));
INLINE double lane(Real a, int l) { return a[l]; }
#endif

#if LANES == 8
#include <immintrin.h>
typedef __mmask8 Mask;
#define ALL_LANES 0xff
INLINE Real square_root(Real a) { return _mm512_sqrt_pd(a); }
INLINE Mask less(Real a, Real b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
INLINE Mask same(Real a, Real b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
INLINE Real choose(Mask mask, Real yes, Real no) { return _mm512_mask_blend_pd(mask, no, yes); }
INLINE Real shift_in(Real a, Real next) {
  return (Real)_mm512_alignr_epi64((__m512i)next, (__m512i)a, 1);
}
INLINE Real shift_out(Real before, Real a) {
  return (Real)_mm512_alignr_epi64((__m512i)a, (__m512i)before, 7);
}
INLINE bool any(Mask mask) { return mask != 0; }
INLINE bool all(Mask mask) { return mask == 0xff; }
INLINE Real smaller(Real a, Real b) { return _mm512_min_pd(a, b); }
INLINE Real larger(Real a, Real b) { return _mm512_max_pd(a, b); }
#elif LANES == 4
#include <immintrin.h>
typedef Bits Mask;
#define ALL_LANES (~(Mask){0})
INLINE Real square_root(Real a) { return _mm256_sqrt_pd(a); }
INLINE Mask less(Real a, Real b) { return (Mask)(a < b); }
INLINE Mask same(Real a, Real b) { return (Mask)(a == b); }
INLINE Real choose(Mask mask, Real yes, Real no) { return _mm256_blendv_pd(no, yes, (Real)mask); }
INLINE Real shift_in(Real a, Real next) { return (Real){a[1], a[2], a[3], next[0]}; }
INLINE Real shift_out(Real before, Real a) { return (Real){before[3], a[0], a[1], a[2]}; }
INLINE bool any(Mask mask) { return _mm256_movemask_pd((Real)mask) != 0; }
INLINE bool all(Mask mask) { return _mm256_movemask_pd((Real)mask) == 0xf; }
INLINE Real smaller(Real a, Real b) { return _mm256_min_pd(a, b); }
INLINE Real larger(Real a, Real b) { return _mm256_max_pd(a, b); }
#elif LANES == 2
typedef Bits Mask;
#define ALL_LANES (~(Mask){0})
INLINE Real square_root(Real a) { return (Real){sqrt(a[0]), sqrt(a[1])}; }
INLINE Mask less(Real a, Real b) { return (Mask)(a < b); }
INLINE Mask same(Real a, Real b) { return (Mask)(a == b); }
INLINE Real choose(Mask mask, Real yes, Real no) {
  return (Real)((mask & (Bits)yes) | (~mask & (Bits)no));
}
INLINE Real shift_in(Real a, Real next) { return (Real){a[1], next[0]}; }
INLINE Real shift_out(Real before, Real a) { return (Real){before[1], a[0]}; }
INLINE bool any(Mask mask) { return mask[0] | mask[1]; }
INLINE bool all(Mask mask) { return mask[0] & mask[1]; }
#endif

#if LANES == 2 && defined __SSE2__
#include <emmintrin.h>
INLINE Real smaller(Real a, Real b) { return _mm_min_pd(a, b); }
INLINE Real larger(Real a, Real b) { return _mm_max_pd(a, b); }
#elif LANES <= 2
INLINE Real smaller(Real a, Real b) { return choose(less(a, b), a, b); }
INLINE Real larger(Real a, Real b) { return choose(less(b, a), a, b); }
#endif

typedef Real UnalignedReal __attribute__((aligned(8)));
INLINE Real load(const double *from) { return *(const UnalignedReal *)from; }
INLINE void store(double *to, Real a) { *(UnalignedReal *)to = a; }

typedef union {
  Real real;
  Bits bits;
} RealBits;

INLINE Bits bits_of(Real a) { return (RealBits){.real = a}.bits; }
INLINE Real real_of(Bits a) { return (RealBits){.bits = a}.real; }
INLINE Real splat(double a) { return a - (Real){0}; }
INLINE Real absolute(Real a) { return real_of(bits_of(a) & (UINT64_MAX >> 1)); }
INLINE Real times_sign(Real a, Real b) {
  return real_of(bits_of(a) ^ (bits_of(b) & ~(UINT64_MAX >> 1)));
}
INLINE Real lane_numbers(void) { return load((const double[]){0, 1, 2, 3, 4, 5, 6, 7}); }
INLINE Real mean(Real a, Real b) { return 0.5 * (a + b); }
INLINE Real square(Real a) { return a * a; }

// minmod is the one nearer to zero if both have one sign, and zero if not. limit_mean cuts a
// weighted mean of a and b to that, at most. larger_size is the larger of |a| and |b|.
#if LANES == 8
enum { NEARER_ZERO = 0x6, LARGER_SIZE = 0xb }; // what vrangepd selects
INLINE Real minmod(Real a, Real b) {
  Mask alike = _mm512_testn_epi64_mask((__m512i)(bits_of(a) ^ bits_of(b)), (__m512i)splat(-0.));
  return _mm512_maskz_range_pd(alike, a, b, NEARER_ZERO);
}
INLINE Real limit_mean(Real m, Real a, Real b) {
  return _mm512_range_pd(m, minmod(a, b), NEARER_ZERO);
}
INLINE Real larger_size(Real a, Real b) { return _mm512_range_pd(a, b, LARGER_SIZE); }
#else
INLINE Real minmod(Real a, Real b) {
  return smaller(larger(a, smaller(b, splat(0))), larger(b, splat(0)));
}
INLINE Real limit_mean(Real m, Real a, Real b) {
  return smaller(larger(m, smaller(larger(a, b), splat(0))), larger(smaller(a, b), splat(0)));
}
INLINE Real larger_size(Real a, Real b) { return larger(absolute(a), absolute(b)); }
#endif

// Adds a term in the lanes that are `inside`. The others may hold anything.
INLINE void accumulate(Mask inside, Real *sum, Real term) {
  *sum = choose(inside, *sum + term, *sum);
}

INLINE double sum_of_lanes(Real a) {
  double sum = 0;
  FOR_EACH (l, LANES) sum += lane(a, l);
  return sum;
}

INLINE double largest_lane(Real a) {
  double most = -INFINITY;
  FOR_EACH (l, LANES) most = lane(a, l) > most ? lane(a, l) : most;
  return most;
}

// Which of the columns from i on lie in from <= column < to.
INLINE Mask lanes_within(int i, int from, int to) {
  return less(splat(from - i - 1), lane_numbers()) & less(lane_numbers(), splat(to - i));
}

// sum + a b, with one rounding where the processor can. Nothing else is fused: a b + c d must round
// both products alike, or a flow would not evolve exactly as its mirror image does.
INLINE Real add_product(Real sum, Real a, Real b) {
#if LANES == 8
  return _mm512_fmadd_pd(a, b, sum);
#elif LANES == 4
  return _mm256_fmadd_pd(a, b, sum);
#else
  return sum + a * b;
#endif
}

INLINE Real add_scaled(Real sum, double a, Real b) { return add_product(sum, splat(a), b); }

// Exactly a where the share is 1, and b where it is 0.
INLINE Real blend(Real share, Real a, Real b) { return add_product((1 - share) * b, share, a); }
