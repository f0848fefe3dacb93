// The kinetic speed λ, and the length of a step.
#include <float.h>

#include "common/notice.h"
#include "kinetic/stability.h"
#include "solver/internal.h"

// The F_m increase with U only if λ exceeds this: the paper's appendix.
static double least_lambda(const Solver *s, double speed) { return s->c.mesh.dim * speed; }

static bool moves(const Solver *s) { return s->speed > 1e3 * DBL_MIN; }

static bool is_automatic(const Solver *s) { return s->c.cfl == 0; }

// Where nothing moves, any λ serves.
double lambda_with_room(const Solver *s, double factor) {
  return moves(s) ? factor * least_lambda(s, s->speed) : 1;
}

double lambda_of(const Solver *s) { return s->lambda > 0 ? s->lambda : lambda_with_room(s, 1.01); }

Status check_lambda(const Solver *s, double speed, Status status) {
  if (s->lambda == 0 || s->lambda > least_lambda(s, speed)) return OK;
  return FAIL(status, "lambda = %.9g is too small for the state, which needs more than %.9g",
              s->lambda, least_lambda(s, speed));
}

// Under a given cfl the pace serves only to tell whether a step is stable.
Courant courant_bounds(const Solver *s) {
  if (is_automatic(s)) return automatic_courant(&s->model, &s->method);
  return (Courant){stable_courant_sum(&s->model, &s->method), INFINITY};
}

static double least_spacing(const Solver *s) {
  return fmin(s->method.spacing[0], s->method.spacing[s->c.mesh.dim - 1]);
}

double solver_time_step(const Solver *s) {
  if (is_automatic(s))
    return moves(s) ? 1 / fmax(s->pace, s->shock_rate / SHOCK_COURANT) : INFINITY;
  return moves(s) || s->lambda > 0 ? s->c.cfl * least_spacing(s) / lambda_of(s) : INFINITY;
}

bool is_stable_step(const Solver *s) {
  return is_automatic(s) || !moves(s) || s->pace * solver_time_step(s) <= 1;
}

void note_unstable_step(Solver *s) {
  if (s->was_unstable || !s->stepper->has_known_stability || is_stable_step(s)) return;
  s->was_unstable = true;
  notice("with cfl = %g this scheme can be unstable: a cell's Courant numbers must sum to at most "
         "%g, which here takes cfl = %.2f. Give -cfl auto for the longest safe step.",
         s->c.cfl, s->method.courant.sum,
         floor(100 * s->c.cfl / (s->pace * solver_time_step(s))) / 100);
}

static bool is_prescribed(const Solver *s) {
  bool found = s->boundary.is_driven;
  for (Side side = 0; side < SIDE_COUNT; side++) found |= s->boundary.values[0].of[side] != NULL;
  return found;
}

// Waves can be much faster after a step than before it: at a jump in the initial state, or where a
// thin layer starts from rest under a strong force or enters empty cells.
bool outran_step(const Solver *s, Statistics after, double dt) {
  if (is_automatic(s)) return after.pace * dt > 1.5;
  return (solver_may_vanish(s) || is_prescribed(s)) &&
         least_lambda(s, after.speed) * dt / least_spacing(s) > fmax(1, 2 * s->c.cfl);
}
