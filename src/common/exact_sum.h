// Sums of doubles without rounding, which therefore do not depend on the order of the terms or on
// how they are split over ranks.
#pragma once

#include <stdint.h>

#include "common/ranks.h"

// A fixed-point number wide enough for any double, in digits of 32 bits. Each digit has room for
// the carries of 2³¹ terms, more than a rank has cells. Start from zero.
typedef struct {
  int64_t digits[68];
  int64_t not_finite;
} ExactSum;

void exact_sum_add(ExactSum *sum, double term);

// Collective. The totals of `count` sums over all ranks; NaN where a term was not finite.
Status exact_sum_totals(MPI_Comm comm, ExactSum *sums, int count, double *totals);

// As whole numbers in doubles, which MPI_SUM adds without rounding over up to 2²¹ ranks.
enum { EXACT_SUM_DOUBLES = sizeof(ExactSum) / sizeof(int64_t) };
void exact_sum_to_doubles(ExactSum sum, double *doubles);
double exact_sum_of_doubles(const double *doubles);

double exact_sum_value(ExactSum sum);
