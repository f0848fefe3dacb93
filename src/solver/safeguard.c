// When the safeguard is on, and how many faces take it.
#include "common/memory.h"
#include "kinetic/schemes.h"
#include "solver/internal.h"

// Left to itself it would spoil the conserving schemes, so it is never on for them unasked.
static bool may_come_on(const Solver *s) {
  return s->c.safeguard == AUTOMATIC && s->model.has_safeguard && is_dissipative(s->c.scheme);
}

// Under `auto` it is on once a step has failed without it. An equation with needs_safeguard has
// already turned `auto` into ON if the case calls for it. Any other has it from the start, but not
// under es3, which gets through most jumps unaided and is sharper so.
bool safeguard_is_on(const Solver *s) {
  if (s->c.safeguard == ON) return s->model.has_safeguard;
  bool from_start = s->c.scheme != ES3 && !s->c.module->extension->needs_safeguard;
  return may_come_on(s) && (from_start || s->safeguard.was_summoned);
}

// It would only hide a step that is too long to be stable.
bool safeguard_is_waiting(const Solver *s) {
  return !s->method.physics.safeguard && may_come_on(s) && is_stable_step(s);
}

void summon_safeguard(Solver *s) { s->method.physics.safeguard = s->safeguard.was_summoned = true; }

Status solver_count_safeguarded(Solver *s) {
  Safeguard *guard = &s->safeguard;
  if (guard->waiting == 0) return OK;
  double faces[LENGTH(guard->steps)];
  for (int n = 0; n < guard->waiting; n++) faces[n] = guard->steps[n].report.safeguarded;
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, faces, guard->waiting, MPI_DOUBLE, MPI_SUM, s->grid.comm));
  for (int n = 0; n < guard->waiting; n++) {
    long mean = (long)ceil(faces[n] / fmax(1, guard->steps[n].stages));
    if (mean > guard->most_faces) guard->most_faces = mean;
  }
  guard->waiting = 0;
  return OK;
}

Status keep_safeguarded_count(Solver *s) {
  Safeguard *guard = &s->safeguard;
  if (s->method.physics.safeguard) guard->steps[guard->waiting++] = s->faces;
  return guard->waiting == LENGTH(guard->steps) ? solver_count_safeguarded(s) : OK;
}

double solver_safeguarded_share(const Solver *s) {
  return (double)s->safeguard.most_faces / (s->c.mesh.dim * solver_fluid_cells(s));
}
