// Finding a state that the equation does not allow, and saying where it is.
#include <stdio.h>

#include "solver/internal.h"

const char *place_of(const Solver *s, int i, int j) {
  static _Thread_local char text[80];
  snprintf(text, sizeof text, s->c.mesh.dim == 1 ? "x = %.9g" : "x = %.9g, y = %.9g",
           grid_point(&s->grid, 0, i), grid_point(&s->grid, 1, j));
  return text;
}

static Status check_cell(const Solver *s, const Field *state, int i, int j, Status status) {
  const Equation *equation = s->c.equation;
  for (int k = 0; k < state->count; k++)
    if (!isfinite(*field_at(state, k, i, j)))
      return FAIL(status, "%s is not finite at %s", equation->fields[k], place_of(s, i, j));
  Point point = solver_point(s, state, i, j);
  for (int k = 0; k < state->count; k++) {
    double value = point.primitives[k];
    if (equation->positive[k] && (s->c.wet_dry == ON ? value < 0 : value <= 0))
      return FAIL(status, "the %s %s = %.3g is %s at %s",
                  is_shallow_water(equation) ? "depth" : "value", equation->primitives[k], value,
                  value < 0 ? "negative" : "zero", place_of(s, i, j));
  }
  // The factor leaves room for the sum over a rank's cells.
  if (!isfinite(0x1p32 *
                (fabs(point.eta) + fabs(point.omega[0]) + fabs(point.omega[1]) + point.speed)))
    return FAIL(status, "the entropy or the wave speed is not finite at %s", place_of(s, i, j));
  return OK;
}

Status check_admissible(const Solver *s, const Field *state, Status status) {
  Status found = OK;
  FOR_CELLS (i, j, state)
    if (found == OK) found = check_cell(s, state, i, j, status);
  return agree(s->grid.comm, found);
}

static Status check_stage(Solver *s, Stage stage, double weight, const Field *in, const Field *out,
                          void *context) {
  (void)stage, (void)weight, (void)in, (void)context;
  return check_admissible(s, out, SOLUTION_FAILED);
}

static const char *advice(const Solver *s) {
  if (is_shallow_water(s->c.equation) && s->c.wet_dry != ON)
    return "-wet_dry true, a smaller cfl, or a scheme with more dissipation, such as es1";
  return s->c.scheme == ES1 ? "a smaller cfl"
                            : "a smaller cfl, or a scheme with more dissipation, such as es1";
}

// Takes the step again stage by stage, to name the first fault and not the NaNs that follow it.
Status explain_failure(Solver *s, double dt) {
  Status status = OK;
  if (s->c.time_scheme != PETSC_TS) {
    if (!s->work.values)
      TRY(agree(s->grid.comm, field_create(s->c.mesh.dim, s->grid.size, s->state.count, &s->work)));
    status = ssprk3_by_stages(s, dt, check_stage, NULL);
  }
  if (status == OK) status = check_admissible(s, &s->next, SOLUTION_FAILED);
  if (status == OK) status = FAIL(SOLUTION_FAILED, "the entropy is no longer finite or admissible");
  return FAIL(status, "%s. Try %s", failure_message(), advice(s));
}

Status explain_speed(const Solver *s) {
  Status status = OK;
  FOR_CELLS (i, j, &s->state)
    if (status == OK && solver_point(s, &s->state, i, j).speed >= (1 - 1e-9) * s->speed)
      status = FAIL(SOLUTION_FAILED, "%s", place_of(s, i, j));
  bool inside = agree(s->grid.comm, status) != OK;
  return FAIL(SOLUTION_FAILED, "the greatest speed is %.3g, at %s. Try %s", s->speed,
              inside ? failure_message() : "the boundary", advice(s));
}
