// Finding a state that the equation does not allow, and saying where it is.
#include "solver/internal.h"

static Status check_cell(const Solver *s, const Field *state, int i, int j, Status status) {
  const Equation *equation = s->c.equation;
  for (int k = 0; k < state->count; k++)
    if (!isfinite(*field_at(state, k, i, j)))
      return FAIL(status, "%s is not finite at %s", equation->fields[k], place_of(s, i, j));
  Point point = solver_point(s, state, i, j);
  for (int k = 0; k < state->count; k++) {
    double value = point.primitives[k];
    if (equation->positive[k] && (solver_may_vanish(s) ? value < 0 : value <= 0))
      return FAIL(status, "the %s %s = %.3g is %s at %s", equation->positive[k],
                  equation->primitives[k], value, value < 0 ? "negative" : "zero",
                  place_of(s, i, j));
  }
  // The factor leaves room for the sum over a rank's cells.
  if (!isfinite(0x1p32 *
                (fabs(point.eta) + fabs(point.omega[0]) + fabs(point.omega[1]) + point.speed)))
    return FAIL(status, "the entropy or the wave speed is not finite at %s", place_of(s, i, j));
  return OK;
}

Status check_admissible(const Solver *s, const Field *state, Status status) {
  Status found = OK;
  FOR_FLUID_CELLS (i, j, s)
    if (found == OK) found = check_cell(s, state, i, j, status);
  return agree(s->grid.comm, found);
}

static Status advise(const Solver *s, Status status) {
  if (s->stepper->advice) return FAIL(status, "%s. %s", failure_message(), s->stepper->advice);
  const char *key =
      s->model.has_safeguard && !s->method.physics.safeguard ? safeguard_key(&s->c) : NULL;
  return FAIL(status, "%s. Try %s%s%sa smaller cfl%s", failure_message(), key ? "-" : "",
              key ? key : "", key ? " true, " : "",
              s->c.scheme == ES1 ? "" : ", or a scheme with more dissipation, such as es1");
}

Status check_side_values(const Solver *s, Status status) {
  const SideValues *values = boundary_faulty_values(&s->boundary);
  Status found = !values ? OK
                         : case_refuse(&s->c, values->fault.key, "the value is %s at t = %.9g, %s",
                                       values->fault.what, values->time,
                                       place_at(s, values->fault.at[0], values->fault.at[1]));
  return agree(s->grid.comm, found) == OK ? OK : status;
}

static Status check_aux(Solver *s, double time) {
  const Field *aux = aux_at(s, time);
  for (int k = 0; k < aux->count && s->aux_in_time.sampler; k++)
    FOR_FLUID_CELLS (i, j, s)
      if (!isfinite(*field_at(aux, k, i, j)))
        return case_refuse(&s->c, s->c.aux[k]->key, "the value is not finite at t = %.9g, %s", time,
                           place_of(s, i, j));
  return OK;
}

// What the case prescribes is looked at first.
Status explain_failure(Solver *s, double dt) {
  TRY(check_side_values(s, SOLUTION_FAILED));
  for (int half = 0; half <= 2; half++) {
    TRY(sources_check(s, s->time + half * dt / 2, SOLUTION_FAILED));
    if (agree(s->grid.comm, check_aux(s, s->time + half * dt / 2)) != OK) return SOLUTION_FAILED;
  }
  Status status = s->stepper->find_fault ? s->stepper->find_fault(s, dt) : OK;
  if (status == OK) status = check_admissible(s, &s->next, SOLUTION_FAILED);
  if (status == OK) status = FAIL(SOLUTION_FAILED, "the entropy is no longer finite or admissible");
  return advise(s, status);
}

Status explain_speed(const Solver *s) {
  Status status = OK;
  FOR_FLUID_CELLS (i, j, s)
    if (status == OK && solver_point(s, &s->state, i, j).speed >= (1 - 1e-9) * s->speed)
      status = FAIL(SOLUTION_FAILED, "%s", place_of(s, i, j));
  bool inside = agree(s->grid.comm, status) != OK;
  return advise(s, FAIL(SOLUTION_FAILED, "the greatest speed is %.3g, at %s", s->speed,
                        inside ? failure_message() : "the boundary"));
}
