// One time step: taking it, and taking it again if it fails.
#include <float.h>
#ifdef __SSE2__
#include <pmmintrin.h>
#endif

#include "solver/internal.h"

static Tally empty_tally(void) { return (Tally){.least_positive = INFINITY}; }

static bool is_admissible(const Solver *s, Statistics statistics) {
  return statistics.finite &&
         (solver_may_vanish(s) ? statistics.least_positive >= 0 : statistics.least_positive > 0);
}

static Status collapsed(double dt, Status cause) {
  return FAIL(cause, "the time step collapsed to %.3g: %s", dt, failure_message());
}

static void accept(Solver *s, const Tally *tally, Statistics statistics) {
  s->sums = tally->sums;
  s->speed = statistics.speed;
  s->pace = statistics.pace;
  s->least_positive = statistics.least_positive;
}

typedef struct {
  Step step;
  Statistics statistics; // of s->next
} Attempt;

// Undoes what an attempt has changed besides s->next.
static Status go_back(Solver *s) {
  move_aux_to(s, s->time);
  return boundary_share_out(&s->boundary, &s->state);
}

// Makes and checks s->next. With `explain`, a failure gets a message that names its first cause.
// So does a step that was only too long, unless there is an `outran` to say so in.
static Status try_step(Solver *s, double dt, double until, bool explain, Attempt *attempt,
                       bool *outran) {
  // A step within round-off of the end takes the rest too, so that no sliver is left.
  bool lands = until - s->time <= dt * (1 + 1e-9);
  Step step = {lands ? until - s->time : dt, lands ? until : s->time + dt, until,
               .tally = empty_tally()};
  s->faces = (FaceCount){0};
  start_accounts(s);
  TRY(s->stepper->step(s, &step));
  move_aux_to(s, step.time);
  if (!step.is_tallied) TIMED(s, COMPUTE, sweep_tally(&s->sweep, &s->state, &s->next, &step.tally));
  Statistics statistics;
  TRY(step_statistics(s, &s->next, step.time, &step.tally, &statistics));
  const bool admissible = is_admissible(s, statistics);
  if (!admissible || outran_step(s, statistics, step.dt)) {
    TRY(go_back(s));
    if (!admissible) return explain ? explain_failure(s, step.dt) : SOLUTION_FAILED;
    if (outran) *outran = true;
    return outran ? SOLUTION_FAILED : explain_speed(s);
  }
  *attempt = (Attempt){step, statistics};
  return OK;
}

static Status finish_step(Solver *s, const Attempt *attempt) {
  const Step *step = &attempt->step;
  const Status growth = check_growth(s, &step->tally.sums, step->dt);
  if (growth == SOLUTION_FAILED) TRY(go_back(s));
  TRY(growth);
  accept(s, &step->tally, attempt->statistics);
  s->shock_rate = attempt->statistics.shock_rate;
  field_swap(&s->state, &s->next);
  if (s->stepper->accept) s->stepper->accept(s);
  s->dt = step->dt;
  s->time = step->time;
  s->step++;
  return keep_safeguarded_count(s);
}

// A case that something drives takes a hundred steps at least, however slow its waves. They may
// then speed up by much within the step, so λ grows as the step shrinks.
static Status limit_by_sources(Solver *s, double *dt) {
  const double longest = s->c.t_end / 100;
  if (s->boundary.is_driven && *dt > longest) {
    if (isfinite(*dt) && s->lambda == 0)
      s->method.velocities =
          velocities_of(s->c.mesh.dim, s->method.velocities.lambda * (*dt / longest));
    *dt = longest;
  }
  for (int n = 0; n < s->sources.count; n++)
    if (s->sources.of[n].source->limit_step) TRY(s->sources.of[n].source->limit_step(s, n, dt));
  return OK;
}

// A step that fails is taken again: with the safeguard if that was waiting, and then at half the
// length, since a short enough step keeps the state admissible. Nothing is clipped, and mass and
// the entropy inequality are kept.
static Status take_step(Solver *s, double until) {
  enum { MOST_HALVINGS = 60 };
  TRY(check_lambda(s, s->speed, SOLUTION_FAILED));
  s->method.velocities = velocities_of(s->c.mesh.dim, lambda_of(s));
  double dt = solver_time_step(s), shortest = fmax(1e-10 * s->time, DBL_MIN);
  TRY(limit_by_sources(s, &dt));
  if (dt < shortest) return collapsed(dt, explain_speed(s));
  until = end_for_signals(s, dt, until);
  note_unstable_step(s);
  for (int halvings = 0;; s->retries++) {
    Attempt attempt = {0};
    double half = fmin(dt, until - s->time) / 2;
    bool may_halve = halvings < MOST_HALVINGS && half >= shortest, outran = false;
    bool may_retry = safeguard_is_waiting(s) || (s->method.physics.safeguard && may_halve);
    Status status = try_step(s, dt, until, !may_retry, &attempt, may_halve ? &outran : NULL);
    if (status == OK) return finish_step(s, &attempt);
    if (status != SOLUTION_FAILED || !(may_retry || outran))
      return halvings > 0 && s->method.physics.safeguard ? collapsed(dt, status) : status;
    // The waves of an initial jump are not yet in any cell, so a first step may just be too long.
    bool too_long = outran || (s->step == 0 && halvings == 0 && s->c.cfl == 0);
    if (!too_long && safeguard_is_waiting(s)) {
      summon_safeguard(s);
    } else {
      dt = half;
      halvings++;
    }
  }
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
  if (!statistics.finite) TRY(check_side_values(s, BAD_INPUT));
  accept(s, &tally, statistics);
  memset(s->sums.change, 0, sizeof s->sums.change);
  memset(s->sums.absolute_change, 0, sizeof s->sums.absolute_change);
  s->method.velocities = velocities_of(s->c.mesh.dim, lambda_of(s));
  return OK;
}
