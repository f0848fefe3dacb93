// What a binding to another language needs beyond the public interface.
#include "kinflux/binding.h"

#include "cli/launch.h"
#include "library/handle.h"

static bool started_here;

static bool mpi_has_ended(void) {
  int ended = 0;
  return MPI_Finalized(&ended) != MPI_SUCCESS || ended;
}

int kinflux_binding_start(int *world) {
  if (!world) return null_argument(__func__);
  if (mpi_has_ended()) return FAIL(BAD_INPUT, "MPI has ended, and cannot start again");
  int is_running = 0;
  TRY_MPI(MPI_Initialized(&is_running));
  if (!is_running) {
    launch_prepare(true);
    TRY_MPI(MPI_Init(NULL, NULL));
    started_here = true;
  }
  *world = (int)MPI_Comm_c2f(MPI_COMM_WORLD);
  return started_here ? launch_check() : OK;
}

long kinflux_binding_world_size(void) {
  int has_started = 0;
  (void)MPI_Initialized(&has_started);
  return has_started && !mpi_has_ended() ? size_of(MPI_COMM_WORLD) : 0;
}

void kinflux_binding_end(void) {
  if (started_here && !mpi_has_ended()) (void)MPI_Finalize();
}

int kinflux_binding_create(int comm, const char *source, const char *text,
                           const char *const *options, Kinflux **solver) {
  return create_solver(MPI_Comm_f2c(comm), source, source ? NULL : text, options, NULL, solver);
}

void kinflux_binding_destroy(Kinflux *solver) {
  if (!mpi_has_ended()) kinflux_destroy(solver);
}

KinfluxFacts kinflux_binding_facts(const Kinflux *solver) {
  return (KinfluxFacts){rank_of(solver->comm), size_of(solver->comm), solver->c.t_end,
                        solver->c.equation->name};
}

typedef struct {
  const char *name;
  enum { CONSERVED_FIELD, PRIMITIVE_FIELD, DATUM_FIELD, LEVEL_FIELD, SOLID_FIELD } kind;
  int k;
} Quantity;

enum { MAX_QUANTITIES = 2 * MAX_FIELDS + 3 };

static int list_quantities(const Case *c, Quantity list[MAX_QUANTITIES]) {
  const Equation *e = c->equation;
  int count = 0;
  for (int k = 0; k < e->count; k++)
    if (field_is_shown(e, c->mesh.dim, k))
      list[count++] = (Quantity){e->fields[k], CONSERVED_FIELD, k};
  for (int k = 0; k < e->count; k++)
    if (field_is_shown(e, c->mesh.dim, k) && strcmp(e->primitives[k], e->fields[k]) != 0)
      list[count++] = (Quantity){e->primitives[k], PRIMITIVE_FIELD, k};
  if (e->level) {
    list[count++] = (Quantity){e->aux[0].key, DATUM_FIELD, 0};
    list[count++] = (Quantity){e->level, LEVEL_FIELD, 0};
  }
  if (case_has_solid(c)) list[count++] = (Quantity){"solid", SOLID_FIELD, 0};
  return count;
}

const char *kinflux_binding_name(const Kinflux *solver, int n) {
  Quantity list[MAX_QUANTITIES];
  return n >= 0 && n < list_quantities(&solver->c, list) ? list[n].name : NULL;
}

static double quantity_at(const Solver *s, const Quantity *q, int i, int j) {
  if (q->kind == CONSERVED_FIELD) return *field_at(&s->state, q->k, i, j);
  if (q->kind == DATUM_FIELD) return solver_datum(s, i, j);
  if (q->kind == SOLID_FIELD) return solver_is_solid(s, i, j);
  if (solver_is_solid(s, i, j)) return NAN;
  double primitive = solver_point(s, &s->state, i, j).primitives[q->k];
  return q->kind == LEVEL_FIELD ? primitive + solver_datum(s, i, j) : primitive;
}

static Status gather(const Solver *s, const Quantity *q, double *values) {
  const size_t width = s->c.mesh.cells[0], count = width * s->c.mesh.cells[1];
  memset(values, 0, count * sizeof *values);
  FOR_CELLS (i, j, &s->state)
    values[(s->grid.start[1] + j) * width + s->grid.start[0] + i] = quantity_at(s, q, i, j);
  return join_values(s->grid.comm, values, count, TO_EVERY_RANK);
}

int kinflux_binding_gather(const Kinflux *solver, const char *name, double *values) {
  if (!name || !values) return null_argument(__func__);
  Quantity list[MAX_QUANTITIES];
  char names[MESSAGE_SIZE] = "";
  for (int n = 0, count = list_quantities(&solver->c, list); n < count; n++) {
    if (strcmp(name, list[n].name) == 0) return gather(&solver->solver, &list[n], values);
    size_t used = strlen(names);
    snprintf(names + used, sizeof names - used, "%s%s", n ? ", " : "", list[n].name);
  }
  return FAIL(BAD_INPUT, "%s has no field `%s`: give one of %s", solver->c.equation->name, name,
              names);
}
