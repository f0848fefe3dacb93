#include "common/exact_sum.h"

#include "common/lanes.h"
#include "common/memory.h"

#define BASE (INT64_C(1) << 32)

// A double is ±mantissa · 2^(position - 1074).
void exact_sum_add(ExactSum *sum, double term) {
  uint64_t bits = bits_of(term), mantissa = bits & (UINT64_MAX >> 12);
  int position = (int)(bits >> 52 & 0x7ff);
  sum->not_finite |= position == 0x7ff;
  if (position > 0) {
    mantissa |= UINT64_C(1) << 52;
    position--;
  }
  int64_t sign = bits >> 63 ? -1 : 1, *digit = sum->digits + position / 32;
  uint64_t above = mantissa >> (32 - position % 32);
  digit[0] += sign * (int64_t)(uint32_t)(mantissa << position % 32);
  digit[1] += sign * (int64_t)(uint32_t)above;
  digit[2] += sign * (int64_t)(above >> 32);
}

// Brings each digit within [-BASE/2, BASE/2), a form that every number has in one way only.
static void carry(ExactSum *sum) {
  for (int n = 0; n + 1 < LENGTH(sum->digits); n++) {
    int64_t rest = (int64_t)(uint32_t)(sum->digits[n] + BASE / 2) - BASE / 2;
    sum->digits[n + 1] += (sum->digits[n] - rest) / BASE;
    sum->digits[n] = rest;
  }
}

double exact_sum_value(ExactSum sum) {
  carry(&sum);
  double value = sum.not_finite ? NAN : 0;
  for (int n = 0; n < LENGTH(sum.digits); n++)
    if (sum.digits[n]) value += ldexp((double)sum.digits[n], 32 * n - 1074);
  return value;
}

Status exact_sum_totals(MPI_Comm comm, ExactSum *sums, int count, double *totals) {
  for (int k = 0; k < count; k++) carry(&sums[k]);
  int words = count * (int)(sizeof *sums / sizeof(int64_t));
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, sums, words, MPI_INT64_T, MPI_SUM, comm));
  for (int k = 0; k < count; k++) totals[k] = exact_sum_value(sums[k]);
  return OK;
}

void exact_sum_to_doubles(ExactSum sum, double *doubles) {
  carry(&sum);
  for (int n = 0; n < LENGTH(sum.digits); n++) doubles[n] = (double)sum.digits[n];
  doubles[LENGTH(sum.digits)] = (double)sum.not_finite;
}

double exact_sum_of_doubles(const double *doubles) {
  ExactSum sum = {.not_finite = doubles[LENGTH(sum.digits)] != 0};
  for (int n = 0; n < LENGTH(sum.digits); n++) sum.digits[n] = (int64_t)doubles[n];
  return exact_sum_value(sum);
}
