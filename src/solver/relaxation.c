// Relaxation Runge-Kutta (Ranocha, Sayyari, Dalcin, Parsani and Ketcheson, 2020). With D the change
// that SSPRK(3,3) makes, and e = Δt Σ b_i V(U_i)·L(U_i) the change in entropy that its stages
// promise, the step goes to U + γD at the time t + γΔt, where
//
//     r(γ) = η(U + γD) - η(U) - γe = 0,     summed over all cells.
//
// The sums are exact, so that γ, and with it the state, is the same on any number of ranks.
#include <float.h>

#include "common/exact_sum.h"
#include "solver/internal.h"

static Status add_promise(Solver *s, Stage stage, double weight, const Field *in, const Field *out,
                          void *promise) {
  profile_begin(&s->profile, COMPUTE);
  FOR_CELLS (i, j, in) {
    Point point = solver_point(s, in, i, j);
    double change = 0;
    for (int k = 0; k < in->count; k++) {
      // Δt L, recovered from out = base + θ (in + Δt L - base).
      double base = *field_at(&s->state, k, i, j);
      change += point.V[k] *
                ((*field_at(out, k, i, j) - base) / stage.theta - (*field_at(in, k, i, j) - base));
    }
    exact_sum_add(promise, weight * change);
  }
  profile_end(&s->profile, COMPUTE);
  return OK;
}

static Status total(Solver *s, ExactSum *sums, int count, double *totals) {
  profile_begin(&s->profile, REDUCTIONS);
  Status status = exact_sum_totals(s->grid.comm, sums, count, totals);
  profile_end(&s->profile, REDUCTIONS);
  return status;
}

// Puts U + γD into s->work, and sums its entropy on top of `start`.
static Status entropy_along(Solver *s, double gamma, ExactSum start, double *sum) {
  profile_begin(&s->profile, COMPUTE);
  FOR_CELLS (i, j, &s->state) {
    for (int k = 0; k < s->state.count; k++) {
      double U = *field_at(&s->state, k, i, j);
      *field_at(&s->work, k, i, j) = U + gamma * (*field_at(&s->next, k, i, j) - U);
    }
    Point point = solver_point(s, &s->work, i, j);
    exact_sum_add(&start, point.margin < 0 ? NAN : point.eta);
  }
  profile_end(&s->profile, COMPUTE);
  return total(s, &start, 1, sum);
}

// r(γ)/γ increases, since η is convex, and is nearly linear. Its chord from 0 to 1 serves as the
// slope of a Newton iteration, which round-off cannot upset as it would a secant.
static Status find_gamma(Solver *s, ExactSum promised, double *gamma) {
  enum { PROMISE, SLOPE, SIZE, SUM_COUNT };
  ExactSum sums[SUM_COUNT] = {[PROMISE] = promised}, less_start = {0};
  FOR_CELLS (i, j, &s->state) {
    Point point = solver_point(s, &s->state, i, j);
    double slope = 0, size = fabs(point.eta);
    for (int k = 0; k < s->state.count; k++) {
      double U = *field_at(&s->state, k, i, j);
      slope += point.V[k] * (*field_at(&s->next, k, i, j) - U);
      size += fabs(point.V[k] * U);
    }
    exact_sum_add(&less_start, -point.eta);
    exact_sum_add(&sums[SLOPE], slope);
    exact_sum_add(&sums[SIZE], size);
  }
  double of[SUM_COUNT], change = 0;
  TRY(total(s, sums, SUM_COUNT, of));
  TRY(entropy_along(s, 1, less_start, &change));
  double chord = change - of[SLOPE], round_off = DBL_EPSILON * of[SIZE];

  // γ = 1 is left alone where the step is not admissible, which the caller reports; where the
  // change is so small that r(1) is round-off; and where going further could overdraw a drying
  // cell, while r(1) ≤ 0 says that no entropy was made.
  *gamma = 1;
  if (isnan(chord) || chord < 100 * round_off || (s->c.wet_dry == ON && change <= of[PROMISE]))
    return OK;
  for (int iteration = 0; iteration < 100; iteration++) {
    double r = change - *gamma * of[PROMISE];
    *gamma -= r / *gamma / chord;
    if (!(*gamma > 0.1 && *gamma < 2)) break;
    TRY(entropy_along(s, *gamma, less_start, &change));
    if (fabs(r) <= round_off) return OK;
  }
  return FAIL(SOLUTION_FAILED, "relaxation found no factor between 0.1 and 2 that balances the "
                               "entropy. Try a smaller cfl, or -time_scheme ssprk3");
}

Status relaxation_step(Solver *s, double dt, double *gamma) {
  ExactSum promised = {0};
  TRY(ssprk3_by_stages(s, dt, add_promise, &promised));
  TRY(find_gamma(s, promised, gamma));
  field_swap(&s->next, &s->work);
  BudgetTerms scaled = {s->budget};
  for (int n = 0; n < BUDGET_TERMS; n++) scaled.terms[n] *= *gamma;
  s->budget = scaled.budget;
  return OK;
}
