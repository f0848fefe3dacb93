// One time step: its length, and taking it again if it fails.
#include <float.h>
#ifdef __SSE2__
#include <pmmintrin.h>
#endif

#include "solver/internal.h"

// The F_m increase with U only if λ exceeds this: the paper's appendix.
static double least_lambda(const Solver *s, double speed) { return s->c.mesh.dim * speed; }

static bool moves(const Solver *s) { return s->speed > 1e3 * DBL_MIN; }

// Where nothing moves, any λ serves.
static double lambda_of(const Solver *s) {
  return s->c.lambda > 0 ? s->c.lambda : moves(s) ? 1.01 * least_lambda(s, s->speed) : 1;
}

static double least_spacing(const Solver *s) {
  return fmin(s->method.spacing[0], s->method.spacing[s->c.mesh.dim - 1]);
}

double solver_time_step(const Solver *s) {
  return moves(s) || s->c.lambda > 0 ? s->c.cfl * least_spacing(s) / lambda_of(s) : INFINITY;
}

static Tally empty_tally(void) { return (Tally){.least_positive = INFINITY}; }

static bool is_admissible(const Solver *s, Statistics statistics) {
  return statistics.finite &&
         (solver_may_vanish(s) ? statistics.least_positive >= 0 : statistics.least_positive > 0);
}

// A thin layer that starts from rest under a strong force, or enters empty cells, can outrun the
// step that its first speed allowed.
static bool outran_step(const Solver *s, Statistics statistics, double dt) {
  return solver_may_vanish(s) &&
         least_lambda(s, statistics.speed) * dt / least_spacing(s) > fmax(1, 2 * s->c.cfl);
}

Status check_lambda(const Solver *s, double speed, Status status) {
  if (s->c.lambda == 0 || s->c.lambda > least_lambda(s, speed)) return OK;
  return FAIL(status, "lambda = %.9g is too small for the state, which needs more than %.9g",
              s->c.lambda, least_lambda(s, speed));
}

static Status collapsed(double dt, Status cause) {
  return FAIL(cause, "the time step collapsed to %.3g: %s", dt, failure_message());
}

static void accept(Solver *s, const Tally *tally, Statistics statistics) {
  s->sums = tally->sums;
  s->speed = statistics.speed;
  s->least_positive = statistics.least_positive;
}

// Makes and checks s->next. With `explain`, a failure gets a message that names its first cause.
static Status try_step(Solver *s, double dt, double until, bool explain, double *time) {
  // A step within round-off of the end takes the rest too, so that no sliver is left.
  bool lands = until - s->time <= dt * (1 + 1e-9);
  Step step = {lands ? until - s->time : dt, lands ? until : s->time + dt, until,
               .tally = empty_tally()};
  TRY(s->stepper->step(s, &step));
  if (!step.is_tallied) TIMED(s, COMPUTE, sweep_tally(&s->sweep, &s->state, &s->next, &step.tally));
  Statistics statistics;
  TRY(step_statistics(s, &s->next, step.time, &step.tally, &statistics));
  if (!is_admissible(s, statistics)) return explain ? explain_failure(s, step.dt) : SOLUTION_FAILED;
  if (outran_step(s, statistics, step.dt)) return explain ? explain_speed(s) : SOLUTION_FAILED;
  accept(s, &step.tally, statistics);
  s->dt = step.dt;
  *time = step.time;
  return OK;
}

// Shortens dt to what the sources allow on every rank.
static Status limit_by_sources(const Solver *s, double *dt) {
  bool limited = false;
  for (int n = 0; n < s->sources.count; n++) {
    const Source *source = s->sources.of[n].source;
    if (source->longest_step) *dt = fmin(*dt, source->longest_step(s));
    limited |= source->longest_step != NULL;
  }
  if (limited) TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, dt, 1, MPI_DOUBLE, MPI_MIN, s->grid.comm));
  return OK;
}

// With the safeguard, a short enough step keeps the state admissible, so one that fails is taken
// again at half the length. Nothing is clipped, and mass and the entropy inequality are kept.
static Status take_step(Solver *s, double until) {
  enum { MOST_HALVINGS = 60 };
  TRY(check_lambda(s, s->speed, SOLUTION_FAILED));
  s->method.velocities = velocities_of(s->c.mesh.dim, lambda_of(s));
  double dt = solver_time_step(s), shortest = fmax(1e-10 * s->time, DBL_MIN), time = 0;
  TRY(limit_by_sources(s, &dt));
  if (dt < shortest) return collapsed(dt, explain_speed(s));
  until = end_for_sides(s, dt, until);
  for (int halvings = 0;; halvings++, s->retries++) {
    double half = fmin(dt, until - s->time) / 2;
    bool is_last = !s->method.physics.safeguard || halvings == MOST_HALVINGS || half < shortest;
    Status status = try_step(s, dt, until, is_last, &time);
    if (status == OK) break;
    if (status != SOLUTION_FAILED || is_last) return halvings > 0 ? collapsed(dt, status) : status;
    dt = half;
  }
  field_swap(&s->state, &s->next);
  s->time = time;
  s->step++;
  return OK;
}

// Denormal numbers, which a decaying solution reaches, take a hundred times as long. They are
// flushed to zero during a step, and the caller's mode is then restored.
Status solver_step(Solver *s, double until) {
#ifdef __SSE2__
  unsigned mode = _mm_getcsr();
  _mm_setcsr(mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON | _MM_MASK_MASK);
#endif
  Status status = take_step(s, until);
#ifdef __SSE2__
  _mm_setcsr(mode);
#endif
  if (status != SOLUTION_FAILED) return status;
  return FAIL(status, "step %ld, t = %.9g: %s", s->step + 1, s->time, failure_message());
}

Status solver_advance(Solver *s, double until) {
  while (s->time < until) TRY(solver_step(s, until));
  return OK;
}

Status measure_state(Solver *s) {
  Tally tally = empty_tally();
  Statistics statistics;
  sweep_tally(&s->sweep, &s->state, &s->state, &tally);
  TRY(step_statistics(s, &s->state, s->time, &tally, &statistics));
  if (!statistics.finite &&
      agree(s->grid.comm, boundary_check_values(&s->boundary, BAD_INPUT)) != OK)
    return case_refuse(&s->c, "boundary", "%s", failure_message());
  accept(s, &tally, statistics);
  memset(s->sums.change, 0, sizeof s->sums.change);
  memset(s->sums.absolute_change, 0, sizeof s->sums.absolute_change);
  s->method.velocities = velocities_of(s->c.mesh.dim, lambda_of(s));
  return OK;
}
