// Relaxation Runge-Kutta (Ranocha, Sayyari, Dalcin, Parsani and Ketcheson, 2020). With D the change
// that SSPRK(3,3) makes, and e = Δt Σ b_i V(U_i)·L(U_i) the change in entropy that its stages
// promise, the step goes to U + γD at the time t + γΔt, where
//
//     r(γ) = η(U + γD) - η(U) - γe = 0,     summed over all cells.
//
// The sums are exact, so that γ, and with it the state, is the same on any number of ranks.
#include <float.h>

#include "common/exact_sum.h"
#include "common/notice.h"
#include "common/root.h"
#include "steppers/ssprk3.h"

static Status add_promise(Solver *s, Stage stage, const Field *in, const Field *out,
                          void *promise) {
  profile_begin(&s->profile, COMPUTE);
  FOR_FLUID_CELLS (i, j, s) {
    Point point = solver_point(s, in, i, j);
    double change = 0;
    for (int k = 0; k < in->count; k++) {
      // Δt L, recovered from out = base + θ (in + Δt L - base).
      double base = *field_at(&s->state, k, i, j);
      change += point.V[k] *
                ((*field_at(out, k, i, j) - base) / stage.theta - (*field_at(in, k, i, j) - base));
    }
    exact_sum_add(promise, stage.weight * change);
  }
  profile_end(&s->profile, COMPUTE);
  return OK;
}

static Status total(Solver *s, ExactSum *sums, int count, double *totals) {
  TIMED(s, REDUCTIONS, TRY(exact_sum_totals(s->grid.comm, sums, count, totals)));
  return OK;
}

typedef struct {
  Solver *s;
  ExactSum less_start;              // -η(U)
  double promise, slope, round_off; // e, and V(U)·D
  double gamma, r;                  // the latest evaluation, whose state is in the storage
  Status status;
} Search;

static Status start_search(Solver *s, ExactSum promised, Search *search) {
  enum { PROMISE, SLOPE, SIZE, SUM_COUNT };
  ExactSum sums[SUM_COUNT] = {[PROMISE] = promised};
  *search = (Search){.s = s};
  FOR_FLUID_CELLS (i, j, s) {
    Point point = solver_point(s, &s->state, i, j);
    double slope = 0, size = fabs(point.eta);
    for (int k = 0; k < s->state.count; k++) {
      double U = *field_at(&s->state, k, i, j);
      slope += point.V[k] * (*field_at(&s->next, k, i, j) - U);
      size += fabs(point.V[k] * U);
    }
    exact_sum_add(&search->less_start, -point.eta);
    exact_sum_add(&sums[SLOPE], slope);
    exact_sum_add(&sums[SIZE], size);
  }
  double of[SUM_COUNT];
  TRY(total(s, sums, SUM_COUNT, of));
  search->promise = of[PROMISE];
  search->slope = of[SLOPE];
  search->round_off = DBL_EPSILON * of[SIZE];
  return OK;
}

// r(γ), or NaN if U + γD is not admissible.
static double residual(Search *search, double gamma) {
  Solver *s = search->s;
  if (gamma == search->gamma || search->status != OK) return search->r;
  ExactSum sum = search->less_start;
  profile_begin(&s->profile, COMPUTE);
  FOR_CELLS (i, j, &s->state) {
    for (int k = 0; k < s->state.count; k++) {
      double U = *field_at(&s->state, k, i, j);
      *field_at(s->storage, k, i, j) = U + gamma * (*field_at(&s->next, k, i, j) - U);
    }
    if (solver_is_solid(s, i, j)) continue;
    Point point = solver_point(s, s->storage, i, j);
    exact_sum_add(&sum, point.least_positive < 0 ? NAN : point.eta);
  }
  profile_end(&s->profile, COMPUTE);
  double change = 0;
  search->status = total(s, &sum, 1, &change);
  search->gamma = gamma;
  return search->r = change - gamma * search->promise;
}

// r(γ)/γ increases, since η is convex, and is nearly linear.
static double chord(const void *context, double gamma) {
  Search *search = *(Search *const *)context;
  if (gamma == 0) return search->slope - search->promise;
  double r = residual(search, gamma);
  return isnan(r)                           ? fabs(search->slope - search->promise)
         : fabs(r) < search->round_off / 16 ? 0
                                            : r / gamma;
}

// Round-off leaves γ uncertain where the change is small. So the `assumed` one stands if it serves.
static Status find_gamma(Solver *s, ExactSum promised, double assumed, double *gamma) {
  Search state, *search = &state;
  TRY(start_search(s, promised, search));
  double r = residual(search, 1), rise = r - chord(&search, 0);

  // γ = 1 is left alone where the step is not admissible, which the caller reports; where r(1) is
  // round-off, or the change so small that it must be; and where going further could overdraw an
  // emptying cell, while r(1) ≤ 0 says that no entropy was made.
  *gamma = 1;
  if (isnan(r) || chord(&search, 1) == 0 || rise < 100 * search->round_off ||
      (solver_may_vanish(s) && r <= 0))
    return search->status;
  *gamma = assumed;
  if (assumed != 1 && fabs(residual(search, assumed)) <= search->round_off) return search->status;
  Interval bracket = {r > 0 ? 0 : 1, r > 0 ? 1 : 2};
  *gamma = 0;
  if (r > 0 ? chord(&search, 0) < 0 : chord(&search, 2) >= 0)
    *gamma = narrow_to_root(chord, &search, bracket, search->round_off / rise / 16).low;
  bool found = *gamma > 1e-4 && fabs(residual(search, *gamma)) <= 100 * search->round_off;
  if (found || search->status != OK) return search->status;
  return FAIL(SOLUTION_FAILED, "relaxation found no factor between 0 and 2 that balances the "
                               "entropy. Try a smaller cfl, or -time_scheme ssprk3");
}

// Makes s->next, at the time γ dt ahead. A span other than dt is that for the γ given.
static Status relax(Solver *s, double dt, double span, double *gamma) {
  ExactSum promised = {0};
  TRY(ssprk3_by_stages(s, dt, span, add_promise, &promised));
  TRY(find_gamma(s, promised, span == dt ? 1 : *gamma, gamma));
  field_swap(&s->next, s->storage);
  s->meters.scale = *gamma;
  for (int term = 0; term < MAX_TERMS; term++)
    for (int m = 0; m < MAX_VELOCITIES; m++) s->budget.of[term][m] *= *gamma;
  return OK;
}

// To land, the step is taken again, shorter or longer by the γ that it showed. What then remains
// between γΔt and the frame's time is far below the error of the step. A step that γ cuts by much
// is not stretched, and does not land.
//
// A prescribed flux must be integrated over γΔt, and not over Δt. So with one, the step is repeated
// until it gives the γ that it assumed. That moves the stages by O(Δt³), which keeps the order.
static Status relax_and_land(Solver *s, Step *step, bool repeats) {
  double gamma = 1, assumed = 1, remaining = step->until - s->time;
  TRY(relax(s, step->dt, step->dt, &gamma));
  bool lands = false;
  for (int pass = 0;; pass++) {
    bool landed = lands;
    lands |=
        remaining <= gamma * step->dt * (1 + 1e-9) || (step->time == step->until && gamma > 0.9);
    bool is_settled = !repeats || fabs(gamma - assumed) < 1e-11;
    if (is_settled && (lands == landed || (gamma == 1 && pass == 0))) break;
    if (pass == 12) return SOLUTION_FAILED;
    assumed = gamma;
    double dt = lands ? remaining / gamma : step->dt;
    TRY(relax(s, dt, repeats ? gamma * dt : dt, &gamma));
  }
  step->dt = lands ? remaining : gamma * step->dt;
  step->time = lands ? step->until : s->time + step->dt;
  return OK;
}

// No γ may suit a prescribed flux, as when it first wets a dry bed.
static Status take_step(Solver *s, Step *step) {
  const bool repeats = has_integrated_signal(s);
  const Status status = relax_and_land(s, step, repeats);
  if (!repeats || status != SOLUTION_FAILED) return status;
  notice(
      "relaxation found no factor that suits what the case prescribes in time, in at least one "
      "step. Such a step is that of ssprk3: its volume is exact, but its entropy balance is not.");
  return ssprk3_by_stages(s, step->dt, step->dt, NULL, NULL);
}

static int doubles(const Case *c) { return c->equation->count; }

const Stepper RELAXATION = {
    {"relaxation", .doubles_per_cell = doubles}, .step = take_step, BUILT_ON_SSPRK3};
