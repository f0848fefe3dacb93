// The vector-BGK model, by Strang's splitting: half a step of relaxation, streaming, and the other
// half. With Δt = Δx/λ each of the three is exact. The solver's state is the populations' sum.
#include "steppers/bgk.h"

#include "kinetic/bgk.h"

// Waves get faster than any in the initial state: by a factor of up to 2 after a dam break.
static const double ROOM_TO_SPARE = 2.5;

typedef struct {
  const BgkKernel *kernel;
  Field f, next; // the populations; under the budget, followed by each one's rate of production
  Halo halo;
} Bgk;

static bool keeps_budget(const Case *c) { return c->budget || c->production; }

static int first_rate(const Case *c) {
  return population_components(c->equation->count, c->mesh.dim);
}

static int components(const Case *c) { return first_rate(c) + keeps_budget(c) * 2 * c->mesh.dim; }
static int doubles(const Case *c) { return 2 * components(c); }

static Status allocate(const Solver *s, Bgk *bgk) {
  const Field layout = field_layout(s->c.mesh.dim, s->grid.size, components(&s->c));
  if (grid_check_index_range(&s->c.mesh, (double)layout.length) != OK)
    return case_refuse(&s->c, "cells", "%s", failure_message());
  TRY(solver_field(s, layout.count, &bgk->f));
  return solver_field(s, layout.count, &bgk->next);
}

static Status create(Solver *s) {
  Bgk *bgk = s->storage;
  bgk->kernel = s->model.bgk_kernels[solver_instruction_set(s)];
  if (!bgk->kernel) return case_refuse(&s->c, "model", "bgk takes no equation with a force");
  TRY(agree(s->grid.comm, allocate(s, bgk)));
  return halo_create_of_depth(&s->grid, bgk->f.count, 1, &bgk->halo);
}

static void destroy(void *storage) {
  Bgk *bgk = storage;
  field_free(&bgk->f);
  field_free(&bgk->next);
  halo_destroy(&bgk->halo);
}

static BgkRows rows_at(const Solver *s, int j, const Field *new_f, const Field *new_U) {
  const Bgk *bgk = s->storage;
  BgkRows rows = {.new_f = field_row(new_f, 0, j), .new_U = field_row(new_U, 0, j)};
  for (int n = 0; n < 3; n++) {
    int row = s->c.mesh.dim == 2 ? j + n - 1 : j;
    rows.f[n] = field_row(&bgk->f, 0, row);
    rows.U[n] = field_row(&s->state, 0, row);
    rows.aux[n] = field_row(&s->aux, 0, row);
  }
  return rows;
}

// The tally has each H_m at equilibrium, and is told by how much the populations' own exceed them.
static void add_excess(const Velocities *v, const BgkSums *own, Sums *sums) {
  const double *total = sums->entropy, *change = sums->change;
  for (int m = 0; m < v->count; m++) {
    sums->excess[m] = own->total[m] - share(v, m, total[0], total[1], total[2]);
    sums->excess_change[m] = own->change[m] - share(v, m, change[0], change[1], change[2]);
    sums->absolute_change[1 + m] = own->absolute_change[m];
  }
}

static Status start(Solver *s, bool is_initial) {
  Bgk *bgk = s->storage;
  if (is_initial) s->lambda = s->c.lambda > 0 ? s->c.lambda : lambda_with_room(s, ROOM_TO_SPARE);
  TRY_MPI(MPI_Bcast(&s->lambda, 1, MPI_DOUBLE, 0, s->grid.comm));
  s->method.velocities = velocities_of(s->c.mesh.dim, s->lambda);
  if (is_initial) memset(bgk->f.values, 0, bgk->f.length * sizeof(double));
  BgkSums sums = {0};
  for (int j = 0; j < s->grid.size[1]; j++) {
    const BgkRows rows = rows_at(s, j, &bgk->f, &s->state);
    if (is_initial)
      bgk->kernel->equilibrate(&s->method, rows.U[1], rows.aux[1], rows.f[1], s->grid.size[0]);
    bgk->kernel->weigh(&s->method, &rows, s->grid.size[0], &sums); // against themselves: no change
  }
  add_excess(&s->method.velocities, &sums, &s->sums);
  return OK;
}

static void account_row(Solver *s, BgkStep step, double dt, const BgkRows *rows) {
  const Bgk *bgk = s->storage;
  const Row rates = {row_at(rows->new_f, first_rate(&s->c), 0), rows->new_f.stride};
  Budget terms = {0};
  bgk->kernel->account(&s->method, step, rows, s->grid.size[0], &terms, rates);
  for (int m = 0; m < s->method.velocities.count; m++) {
    for (int term = 0; term < FORCE; term++)
      s->budget.of[term][m] += mesh_cell_volume(&s->c.mesh) * terms.of[term][m];
    for (int i = 0; i < s->grid.size[0]; i++) *row_at(rates, m, i) /= dt;
  }
}

// One pass through memory: a row is weighed and tallied while it is in the cache.
static void sweep(Solver *s, Step *step) {
  const Bgk *bgk = s->storage;
  const double epsilon = CASE_GET(double, &s->c, "epsilon");
  const double courant = s->lambda * step->dt / s->method.spacing[0];
  const BgkStep parts = {epsilon > 0 ? exp(-0.5 * step->dt / epsilon) : 0,
                         courant > 1 - 1e-9 ? 1 : courant};
  const int count = s->grid.size[0];
  BgkSums sums = {0};
  OpenTally open = {0};
  for (int j = 0; j < s->grid.size[1]; j++) {
    const BgkRows rows = rows_at(s, j, &bgk->next, &s->next);
    bgk->kernel->advance(&s->method, parts, &rows, count, &sums);
    s->sweep.kernel->tally(&s->method, rows.U[1], rows.new_U, rows.aux[1], (Row){0},
                           (Range){0, count}, 1, &open);
    if (keeps_budget(&s->c)) account_row(s, parts, step->dt, &rows);
  }
  s->sweep.kernel->close_tally(&s->method, &open, &step->tally);
  add_excess(&s->method.velocities, &sums, &step->tally.sums);
  step->is_tallied = true;
}

static Status take_step(Solver *s, Step *step) {
  const Bgk *bgk = s->storage;
  TIMED(s, HALO_EXCHANGE, TRY(halo_exchange(bgk->halo, &bgk->f)));
  TIMED(s, HALO_EXCHANGE, bgk_fill_ghosts(s, &bgk->f));
  TIMED(s, COMPUTE, sweep(s, step));
  return OK;
}

static void accept(Solver *s) {
  Bgk *bgk = s->storage;
  field_swap(&bgk->f, &bgk->next);
}

static Status find_lost_population(const Solver *s, const Field *f) {
  const int fields = s->state.count;
  FOR_CELLS (i, j, f)
    for (int m = 0; m < s->method.velocities.count; m++)
      if (isnan(*field_at(f, population_index(fields, m, fields), i, j)))
        return FAIL(SOLUTION_FAILED,
                    "lambda = %.9g is too small for the population f_%d at %s, which is the "
                    "equilibrium of no state",
                    s->lambda, m + 1, place_of(s, i, j));
  return OK;
}

static Status find_fault(Solver *s, UNUSED double dt) {
  const Bgk *bgk = s->storage;
  TRY(check_admissible(s, &s->next, SOLUTION_FAILED));
  return agree(s->grid.comm, find_lost_population(s, &bgk->next));
}

static const Field *populations(const Solver *s) { return &((const Bgk *)s->storage)->f; }

static void production(const Solver *s, const Field *rates) {
  FOR_CELLS (i, j, rates)
    for (int m = 0; m < s->method.velocities.count; m++)
      *field_at(rates, m, i, j) = *field_at(populations(s), first_rate(&s->c) + m, i, j);
}

const Stepper VECTOR_BGK = {{"bgk", BGK_KEYS, bgk_is_wanted, doubles},
                            .storage_size = sizeof(Bgk),
                            .advice = "Try a larger lambda",
                            .caveat = ", and model bgk has no safeguard for empty cells",
                            .check = bgk_check,
                            .create = create,
                            .start = start,
                            .step = take_step,
                            .accept = accept,
                            .find_fault = find_fault,
                            .populations = populations,
                            .production = production,
                            .destroy = destroy};
