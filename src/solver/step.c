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

static bool is_admissible(const Solver *s, Verdict verdict) {
  return verdict.finite &&
         (s->c.wet_dry == ON ? verdict.least_positive >= 0 : verdict.least_positive > 0);
}

// Water that starts from rest on a steep slope, or enters dry land, can outrun the step that its
// first speed allowed.
static bool outran_step(const Solver *s, Verdict verdict, double dt) {
  return s->c.wet_dry == ON &&
         least_lambda(s, verdict.speed) * dt / least_spacing(s) > fmax(1, 2 * s->c.cfl);
}

static Status check_lambda(const Solver *s, Status status) {
  if (s->c.lambda == 0 || s->c.lambda > least_lambda(s, s->speed)) return OK;
  return FAIL(status, "lambda = %.9g is too small for the state, which needs more than %.9g",
              s->c.lambda, least_lambda(s, s->speed));
}

static Status collapsed(double dt, Status cause) {
  return FAIL(cause, "the time step collapsed to %.3g: %s", dt, failure_message());
}

static void tally_change(Solver *s, const Field *after, Tally *tally) {
  profile_begin(&s->profile, COMPUTE);
  sweep_tally(&s->sweep, &s->state, after, tally);
  profile_end(&s->profile, COMPUTE);
}

// Makes s->next from a step of about dt, and says at what time it stands.
static Status integrate(Solver *s, double dt, double until, double *time, Tally *tally) {
  // A step within round-off of the end takes the rest too, so that no sliver is left.
  double remaining = until - s->time;
  bool lands = remaining <= dt * (1 + 1e-9);
  *time = lands ? until : s->time + dt;
  s->dt = lands ? remaining : dt;
  *tally = empty_tally();
  if (s->c.time_scheme == PETSC_TS) {
    TRY(petsc_stepper_step(s, s->dt));
  } else if (s->c.time_scheme == RELAXATION) {
    // To land, the step is taken again, shorter or longer by the γ that it showed. What then
    // remains between γΔt and the frame's time is far below the error of the step. A step that γ
    // cuts by much is not stretched, and does not land.
    double gamma = 1;
    TRY(relaxation_step(s, s->dt, &gamma));
    lands = remaining <= gamma * s->dt * (1 + 1e-9) || (lands && gamma > 0.9);
    if (lands && gamma != 1) TRY(relaxation_step(s, remaining / gamma, &gamma));
    s->dt = lands ? remaining : gamma * s->dt;
    *time = lands ? until : s->time + s->dt;
  } else if (s->c.kernel == REFERENCE || s->c.budget) {
    TRY(ssprk3_by_stages(s, s->dt, NULL, NULL));
  } else {
    ssprk3_fused(s, s->dt, tally);
    return OK;
  }
  tally_change(s, &s->next, tally);
  return OK;
}

static void accept(Solver *s, const Tally *tally, Verdict verdict) {
  s->sums = tally->sums;
  s->speed = verdict.speed;
  s->least_positive = verdict.least_positive;
}

// Makes and judges s->next. With `explain`, a failure gets a message that names its first cause.
static Status try_step(Solver *s, double dt, double until, bool explain, double *time) {
  Tally tally;
  Verdict verdict;
  TRY(integrate(s, dt, until, time, &tally));
  TRY(check_forcing(s, s->time + s->dt / 2, SOLUTION_FAILED));
  TRY(check_forcing(s, *time, SOLUTION_FAILED));
  TRY(judge(s, &s->next, *time, &tally, &verdict));
  if (!is_admissible(s, verdict)) return explain ? explain_failure(s, s->dt) : SOLUTION_FAILED;
  if (outran_step(s, verdict, s->dt)) return explain ? explain_speed(s) : SOLUTION_FAILED;
  accept(s, &tally, verdict);
  return OK;
}

// With the safeguard, a short enough step keeps the state admissible, so one that fails is taken
// again at half the length. Nothing is clipped, and mass and the entropy inequality are kept.
static Status take_step(Solver *s, double until) {
  enum { MOST_HALVINGS = 60 };
  TRY(check_lambda(s, SOLUTION_FAILED));
  s->method.velocities = velocities_of(s->c.mesh.dim, lambda_of(s));
  double dt = solver_time_step(s), shortest = fmax(1e-10 * s->time, DBL_MIN), time = 0;
  if (dt < shortest) return collapsed(dt, explain_speed(s));
  until = end_for_open_sides(s, dt, until);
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
  Verdict verdict;
  if (check_forcing(s, s->time, BAD_INPUT) != OK)
    return case_refuse(&s->c, "boundary", "%s", failure_message());
  tally_change(s, &s->state, &tally);
  TRY(judge(s, &s->state, s->time, &tally, &verdict));
  accept(s, &tally, verdict);
  memset(s->sums.change, 0, sizeof s->sums.change);
  memset(s->sums.absolute_change, 0, sizeof s->sums.absolute_change);
  s->method.velocities = velocities_of(s->c.mesh.dim, lambda_of(s));
  return check_lambda(s, BAD_INPUT) == OK ? OK
                                          : case_refuse(&s->c, "lambda", "%s", failure_message());
}
