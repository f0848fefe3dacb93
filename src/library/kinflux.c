// The public interface, over the solver.
#include "kinflux/kinflux.h"

#include "cli/program.h"
#include "common/notice.h"
#include "grid/petsc_session.h"
#include "library/handle.h"
#include "library/own_equation.h"

const char *kinflux_message(void) { return failure_message(); }
const char *kinflux_notices(void) { return notices_take(); }
const char *kinflux_version(void) { return KINFLUX_VERSION; }

static Status set_up(Kinflux *k, const char *source, const char *text, const char *const *options,
                     const KinfluxEquation *own) {
  static const char *const no_options[] = {NULL};
  TRY_MPI(MPI_Comm_set_errhandler(k->comm, MPI_ERRORS_RETURN));
  Status status = petsc_retain();
  k->holds_petsc = status == OK;
  TRY(agree(k->comm, status));
  TRY(catalogue_fill(user_equation_from(own, &(UserEquation){0}), &k->catalogue));
  if (!options) options = no_options;
  TRY(text ? case_from_text(k->comm, "case", text, options, &k->catalogue, &k->c)
           : case_read(k->comm, source, options, &k->catalogue, &k->c));
  TRY(solver_create(k->comm, &k->c, &k->solver));
  TRY(solver_set_initial(&k->solver));
  return solver_start(&k->solver, true);
}

Status create_solver(MPI_Comm comm, const char *source, const char *text,
                     const char *const *options, const KinfluxEquation *own, Kinflux **solver) {
  if (solver) *solver = NULL;
  if (!solver || !(source || text)) return null_argument("kinflux_create");
  int started = 0, ended = 0;
  TRY_MPI(MPI_Initialized(&started));
  TRY_MPI(MPI_Finalized(&ended));
  if (!started || ended || comm == MPI_COMM_NULL)
    return FAIL(BAD_INPUT, "kinflux_create needs MPI to be running, and a communicator");
  notices_enable();
  notices_hold();
  Kinflux *k = NULL;
  Status status = agree(comm, ALLOCATE(k, 1));
  if (status != OK || MPI_Comm_dup(comm, &k->comm) != MPI_SUCCESS) {
    free(k);
    return status != OK ? status : FAIL(INTERNAL_ERROR, "MPI could not duplicate the communicator");
  }
  status = set_up(k, source, text, options, own);
  if (status == OK)
    *solver = k;
  else
    kinflux_destroy(k);
  return status;
}

int kinflux_create(MPI_Comm comm, const char *source, const char *const *options,
                   const KinfluxEquation *own, Kinflux **solver) {
  return create_solver(comm, source, NULL, options, own, solver);
}

int kinflux_create_from_text(MPI_Comm comm, const char *text, const KinfluxEquation *own,
                             Kinflux **solver) {
  return create_solver(comm, NULL, text, NULL, own, solver);
}

void kinflux_destroy(Kinflux *solver) {
  if (!solver) return;
  release_dm(solver);
  solver_destroy(&solver->solver);
  case_free(&solver->c);
  (void)MPI_Comm_free(&solver->comm);
  if (solver->holds_petsc) petsc_release();
  free(solver);
}

KinfluxLayout kinflux_layout(const Kinflux *solver) {
  const Grid *grid = &solver->solver.grid;
  const Equation *equation = solver->c.equation;
  KinfluxLayout layout = {.dim = grid->mesh.dim};
  for (int d = 0; d < 2; d++) {
    layout.cells[d] = grid->mesh.cells[d];
    layout.start[d] = grid->start[d];
    layout.size[d] = grid->size[d];
    layout.origin[d] = mesh_point(&grid->mesh, d, 0);
    layout.spacing[d] = mesh_spacing(&grid->mesh, d);
  }
  for (int k = 0; k < equation->count; k++)
    if (field_is_shown(equation, layout.dim, k))
      layout.fields[layout.field_count++] = equation->fields[k];
  return layout;
}

Status replace_state(Kinflux *solver, const double *values, Strides strides) {
  Solver *s = &solver->solver;
  const Field *state = solver_scratch(s);
  for (int k = 0; k < state->count; k++) {
    bool given = field_is_shown(s->c.equation, s->c.mesh.dim, k);
    FOR_CELLS (i, j, state)
      *field_at(state, k, i, j) =
          given ? values[((ptrdiff_t)j * state->size[0] + i) * strides.cell] : 0;
    if (given) values += strides.field;
  }
  return solver_replace_state(s, solver->c.safeguard);
}

int kinflux_set_state(Kinflux *solver, const double *values) {
  const int *size = solver->solver.grid.size;
  TRY(agree(solver->comm, values ? OK : null_argument(__func__)));
  return replace_state(solver, values, (Strides){(ptrdiff_t)size[0] * size[1], 1});
}

int kinflux_get_field(const Kinflux *solver, const char *name, double *values) {
  const Solver *s = &solver->solver;
  if (!name || !values) return null_argument(__func__);
  for (int k = 0; k < s->state.count; k++) {
    if (strcmp(name, s->c.equation->fields[k]) != 0) continue;
    FOR_CELLS (i, j, &s->state) *values++ = *field_at(&s->state, k, i, j);
    return OK;
  }
  return FAIL(BAD_INPUT, "%s has no field `%s`", s->c.equation->name, name);
}

static Status too_early(const Solver *s, double until) {
  return FAIL(BAD_INPUT, "cannot step from t = %.17g to %.17g", s->time, until);
}

// The step that reaches t_end is followed by the review that ends a run of the program.
int kinflux_step(Kinflux *solver, double until) {
  Solver *s = &solver->solver;
  const double start = s->time;
  if (!(until > start && isfinite(until))) return too_early(s, until);
  TRY(solver_step(s, until));
  return start < s->c.t_end && s->c.t_end <= s->time ? solver_review(s) : OK;
}

int kinflux_advance(Kinflux *solver, double until) {
  const Solver *s = &solver->solver;
  if (!(until >= s->time && isfinite(until))) return too_early(s, until);
  while (s->time < until) TRY(kinflux_step(solver, until));
  return OK;
}

double kinflux_time(const Kinflux *solver) { return solver->solver.time; }
long kinflux_steps(const Kinflux *solver) { return solver->solver.step; }

int kinflux_entropies(const Kinflux *solver, KinfluxEntropy entropies[5]) {
  const Solver *s = &solver->solver;
  Sums sums;
  TRY_MPI(MPI_Allreduce(&s->sums, &sums, sizeof sums / sizeof(double), MPI_DOUBLE, MPI_SUM,
                        solver->comm));
  if (!entropies) return null_argument(__func__);
  for (int n = 0; n <= s->method.velocities.count; n++) {
    Entropy e = entropy_of_sums(s, s->method.velocities.lambda, &sums, n);
    entropies[n] = (KinfluxEntropy){e.total, e.signed_error, e.absolute_error};
  }
  return OK;
}

int kinflux_main(int argc, char **argv, const KinfluxEquation *own) {
  return program_main(argc, argv, user_equation_from(own, &(UserEquation){0}));
}
