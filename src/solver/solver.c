// Making and unmaking a solver.
#include <stdio.h>
#include <unistd.h>

#include "common/memory.h"
#include "kinetic/schemes.h"
#include "solver/internal.h"
#include "solver/maps.h"

static Model model_for(const Case *c) {
  return model_of(c->equation, map_is_given(&c->bed) || map_is_given(&c->manning) ||
                                   c->wet_dry == ON || has_open_side(&c->mesh));
}

static bool needs_rates(const Case *c) { return c->kernel == REFERENCE || c->budget; }
static bool needs_work(const Case *c) { return needs_rates(c) || c->time_scheme != SSPRK3; }

// The components of all the fields that a run keeps, those of its output included.
static int components_of(const Case *c) {
  Model model = model_for(c);
  int count = c->equation->count, velocities = 2 * c->mesh.dim;
  int petsc_vectors = 8; // about what an explicit method of fourth order takes
  return (2 + needs_work(c)) * count + model.aux_count +
         needs_rates(c) * (model.cell_size + velocities * count) +
         (c->time_scheme == PETSC_TS) * petsc_vectors * count +
         c->populations * velocities * (count + 1) + c->maps * MAP_COUNT;
}

Status solver_plan(const Case *c, int ranks, int ranks_here, Plan *plan) {
  int wanted[2];
  if (grid_wanted_split(wanted) != OK)
    return FAIL(BAD_INPUT, "option -da_processors_x or _y: %s", failure_message());
  if (grid_choose_split(&c->mesh, ranks, wanted, plan->split) != OK)
    return case_refuse(c, "cells", "%s", failure_message());
  grid_largest_block(&c->mesh, plan->split, plan->block);
  double padded =
      (plan->block[0] + 3.0 * PADDING) * (plan->block[1] + (c->mesh.dim - 1) * 2.0 * HALO);
  plan->bytes = padded * components_of(c) * sizeof(double);
  if (grid_check_index_range(&c->mesh, padded * c->equation->count) != OK)
    return case_refuse(c, "cells", "%s", failure_message());
  double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  if (plan->bytes * ranks_here > memory)
    return case_refuse(c, "cells", "the grid needs %.1f GiB of memory on a machine with %.1f GiB",
                       plan->bytes * ranks_here / 0x1p30, memory / 0x1p30);
  return OK;
}

static Status count_ranks_here(MPI_Comm comm, int *count) {
  MPI_Comm here;
  TRY_MPI(MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &here));
  *count = size_of(here);
  TRY_MPI(MPI_Comm_free(&here));
  return OK;
}

static Status create_field(const Solver *s, int count, Field *field) {
  field_free(field);
  return field_create(s->c.mesh.dim, s->grid.size, count, field);
}

static Status allocate_state(Solver *s) {
  int count = s->c.equation->count;
  TRY(create_field(s, count, &s->state));
  TRY(create_field(s, count, &s->next));
  if (needs_work(&s->c)) TRY(create_field(s, count, &s->work));
  return boundary_create(&s->grid, count, solver_has_bed(s), &s->boundary);
}

static Status allocate_for_model(Solver *s) {
  TRY(create_field(s, s->model.aux_count, &s->aux));
  if (needs_rates(&s->c)) {
    TRY(create_field(s, s->model.cell_size, &s->cells));
    TRY(create_field(s, 2 * s->c.mesh.dim * s->state.count, &s->rates));
  }
  sweep_free(&s->sweep);
  s->sweep = (Sweep){.kernel = model_kernel(&s->model, s->c.instruction_set),
                     .method = &s->method,
                     .boundary = &s->boundary,
                     .aux = &s->aux};
  return sweep_allocate(&s->sweep);
}

// Sets up all that depends on the model, which a dry initial state can change.
static Status take_model(Solver *s) {
  const Case *c = &s->c;
  s->model = model_for(c);
  TRY(agree(s->grid.comm, allocate_for_model(s)));
  return set_aux(s);
}

static void set_method(Solver *s) {
  const Case *c = &s->c;
  // Dry land needs the safeguard under every scheme. Elsewhere it would spoil the conserving ones.
  bool wet_dry = c->wet_dry == ON, is_water = is_shallow_water(c->equation);
  bool safeguard = is_water ? wet_dry : s->model.has_safeguard && is_dissipative(c->scheme);
  s->method = (Method){.physics = {.gravity = c->gravity,
                                   .gamma = c->gamma,
                                   .dry_depth = wet_dry ? c->dry_depth : 0,
                                   .friction = map_is_given(&c->manning),
                                   .safeguard = safeguard,
                                   .user = user_equation_of(c->equation),
                                   .count = c->equation->count},
                       .velocities = velocities_of(c->mesh.dim, 1),
                       .scheme = c->scheme,
                       .dissipation = c->dissipation,
                       .spacing = {mesh_spacing(&c->mesh, 0), mesh_spacing(&c->mesh, 1)}};
  memcpy(s->boundary.reflected, s->model.reflected, sizeof s->model.reflected);
  s->boundary.gravity = c->gravity;
  s->boundary.dry_depth = s->method.physics.dry_depth;
  s->boundary.bed = &s->aux;
}

Status solver_create(MPI_Comm comm, const Case *c, Solver *s) {
  *s = (Solver){.c = *c};
  profile_create(&s->profile);
  TRY(agree(comm, processor_has(c->instruction_set)
                      ? OK
                      : case_refuse(c, "instruction_set", "this processor does not have it")));
  Plan plan;
  int ranks_here = 1;
  TRY(count_ranks_here(comm, &ranks_here));
  TRY(agree(comm, solver_plan(c, size_of(comm), ranks_here, &plan)));
  TRY(grid_create(comm, &c->mesh, plan.split, &s->grid));
  TRY(agree(comm, allocate_state(s)));
  TRY(halo_create(&s->grid, s->state.count, &s->halo));
  TRY(take_model(s));
  set_method(s);
  return OK;
}

static Status resolve_wet_dry(Solver *s) {
  if (s->c.wet_dry != AUTOMATIC) return OK;
  int needed = solver_has_bed(s) || has_open_side(&s->c.mesh);
  if (is_shallow_water(s->c.equation))
    FOR_CELLS (i, j, &s->state) needed |= *field_at(&s->state, 0, i, j) <= s->c.dry_depth;
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &needed, 1, MPI_INT, MPI_LOR, s->grid.comm));
  s->c.wet_dry = needed ? ON : OFF;
  return OK;
}

Status solver_start(Solver *s, bool is_initial) {
  TRY(resolve_wet_dry(s));
  if (model_for(&s->c).aux_count != s->model.aux_count) TRY(take_model(s));
  set_method(s);
  Status status = check_admissible(s, &s->state, BAD_INPUT);
  if (status == BAD_INPUT) return case_refuse(&s->c, "initial", "%s", failure_message());
  TRY(status);
  // The initial state along a side is also needed by the ranks that have that side in their halo.
  const Field *sides = is_initial ? &s->state : &s->next;
  if (!is_initial) boundary_restore_initial(&s->boundary, sides);
  TRY(halo_exchange(s->halo, sides));
  boundary_keep_initial(&s->boundary, sides);
  if (s->c.time_scheme == PETSC_TS && !s->petsc) TRY(petsc_stepper_create(s));
  return measure_state(s);
}

Status solver_restart_from_next(Solver *s, Switch wet_dry) {
  Solver before = *s;
  field_swap(&s->state, &s->next);
  s->c.wet_dry = wet_dry;
  Status status = agree(s->grid.comm,
                        boundary_create(&s->grid, s->state.count, solver_has_bed(s), &s->boundary));
  if (status == OK) status = solver_start(s, true);
  boundary_free(status == OK ? &before.boundary : &s->boundary);
  if (status == OK) return OK;

  char refusal[MESSAGE_SIZE];
  snprintf(refusal, sizeof refusal, "%s", failure_message());
  field_swap(&s->state, &s->next);
  s->boundary = before.boundary;
  s->c.wet_dry = before.c.wet_dry;
  TRY(solver_start(s, false));
  s->sums = before.sums;
  s->method = before.method;
  return FAIL(status, "%s", refusal);
}

void solver_destroy(Solver *s) {
  petsc_stepper_destroy(s->petsc);
  sweep_free(&s->sweep);
  Field *fields[] = {&s->state, &s->next, &s->aux, &s->work, &s->cells, &s->rates};
  for (int n = 0; n < LENGTH(fields); n++) field_free(fields[n]);
  boundary_free(&s->boundary);
  halo_destroy(&s->halo);
  grid_free(&s->grid);
  *s = (Solver){0};
}

Point solver_point(const Solver *s, const Field *state, int i, int j) {
  double U[MAX_FIELDS] = {0}, aux[MAX_AUX] = {0};
  field_get(state, i, j, U);
  field_get(&s->aux, i, j, aux);
  Point point;
  s->model.evaluate(&s->method, U, aux, &point);
  return point;
}

// H_m is linear in η and ω, so its total and signed error follow from theirs.
void entropies_of_sums(const Mesh *mesh, double lambda, const Sums *sums,
                       KinfluxEntropy entropies[1 + MAX_VELOCITIES]) {
  Velocities v = velocities_of(mesh->dim, lambda);
  const double *total = sums->entropy, *change = sums->change;
  for (int n = 0; n <= v.count; n++)
    entropies[n] = (KinfluxEntropy){
        (n ? share(&v, n - 1, total[0], total[1], total[2]) : total[0]) * mesh_cell_volume(mesh),
        (n ? share(&v, n - 1, change[0], change[1], change[2]) : change[0]) / mesh_cell_count(mesh),
        sums->absolute_change[n] / mesh_cell_count(mesh)};
}
