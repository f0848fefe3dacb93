// Making a solver, moving it to another split, and unmaking it.
#include "common/memory.h"
#include "grid/move.h"
#include "solver/internal.h"

// This and allocate_for_model make all that a step needs on the block, and that holds nothing from
// one step to the next. So a move frees it first, and makes it again last.
static Status allocate_scratch(Solver *s) {
  TRY(solver_field(s, s->c.equation->count, &s->next));
  TRY(field_create(1, (int[]){s->grid.size[0], 2}, s->state.count, &s->rows));
  TRY(awake_create(s));
  s->storage = calloc(1, s->stepper->storage_size + 1);
  return s->storage ? OK : OUT_OF_MEMORY;
}

static void free_scratch(Solver *s) {
  if (s->storage && s->stepper->destroy) s->stepper->destroy(s->storage);
  free(s->storage);
  awake_destroy(s->awake);
  s->storage = s->awake = NULL;
  sweep_free(&s->sweep);
  Field *fields[] = {&s->next, &s->cells, &s->rates, &s->rows};
  for (int n = 0; n < LENGTH(fields); n++) field_free(fields[n]);
  meters_free(&s->meters);
  halo_destroy(&s->halo);
}

static Status open_stretches(Solver *s) {
  for (BoundarySide *side = s->boundary.sides; side < s->boundary.sides + SIDE_COUNT; side++)
    for (int n = 0; n < side->list.count; n++)
      if (side->list.stretches[n].kind->open)
        TRY(side->list.stretches[n].kind->open(&s->c, &side->contexts[n]));
  return OK;
}

static Status create_boundary(Solver *s) {
  const char *key = NULL;
  s->boundary = (Boundary){&s->grid, &s->model, &s->method, .aux = &s->aux, .solid = &s->solid};
  TRY(agree(s->grid.comm, boundary_allocate(&s->boundary, s->c.sides)));
  const Status status = boundary_sample_rasters(&s->boundary, &key);
  if (status == BAD_INPUT && key) return case_refuse(&s->c, key, "%s", failure_message());
  return status != OK ? status : agree(s->grid.comm, open_stretches(s));
}

static Status allocate_for_model(Solver *s) {
  if (makes_rates(&s->c)) {
    TRY(solver_field(s, s->model.cell_size, &s->cells));
    TRY(solver_field(s, 2 * s->c.mesh.dim * s->state.count, &s->rates));
  }
  sweep_free(&s->sweep);
  s->sweep = (Sweep){model_kernel(&s->model, s->c.instruction_set), &s->boundary, &s->sources,
                     .solver = s, .faces = &s->faces};
  return sweep_allocate(&s->sweep);
}

// Sets up all that depends on the model, which the safeguard can change.
static Status take_model(Solver *s) {
  TRY(agree(s->grid.comm, solver_field(s, s->model.aux_count, &s->aux)));
  TRY(agree(s->grid.comm, allocate_for_model(s)));
  return set_aux(s);
}

static void choose_method(Solver *s) {
  const Case *c = &s->c;
  s->model = model_for(c);
  s->method = (Method){.physics = {.safeguard = safeguard_is_on(s),
                                   .user = &c->catalogue->user,
                                   .count = c->equation->count},
                       .velocities = velocities_of(c->mesh.dim, 1),
                       .scheme = c->scheme,
                       .dissipation = c->dissipation,
                       .spacing = {mesh_spacing(&c->mesh, 0), mesh_spacing(&c->mesh, 1)}};
  memcpy(s->method.physics.parameters, c->parameters, sizeof c->parameters);
  s->method.courant = courant_bounds(s);
}

Status solver_create(MPI_Comm comm, const Case *c, Solver *s) {
  *s = (Solver){.c = *c, .stepper = stepper_for(c), .lambda = c->lambda};
  choose_method(s);
  profile_create(&s->profile);
  TRY(agree(comm, processor_has(c->instruction_set)
                      ? OK
                      : case_refuse(c, "instruction_set", "this processor does not have it")));
  Plan plan;
  TRY(count_ranks_here(comm, &s->ranks_here));
  TRY(agree(comm, solver_plan(c, size_of(comm), s->ranks_here, &plan)));
  TRY(grid_create(comm, &c->mesh, plan.split, &s->grid));
  s->load = (Load){plan.limits, .since = NONE};
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &s->load.limits.most_padded, 1, MPI_DOUBLE, MPI_MIN, comm));
  TRY(agree(comm, solver_field(s, c->equation->count, &s->state)));
  TRY(agree(comm, allocate_scratch(s)));
  TRY(create_boundary(s));
  TRY(halo_create(&s->grid, s->state.count, &s->halo));
  TRY(take_model(s));
  s->boundary.is_driven = aux_varies_in_time(c);
  TRY(sources_create(s, solver_instruction_set(s), &s->sources));
  for (int n = 0; n < s->sources.count; n++)
    *(s->sources.of[n].source->is_drag ? &s->boundary.has_drag : &s->boundary.is_driven) = true;
  return s->stepper->create ? s->stepper->create(s) : OK;
}

// Settles the safeguard for the state, and with it the model. It makes and frees nothing.
static Status check_initial_state(Solver *s, bool is_initial) {
  const Extension *extension = s->c.module->extension;
  solid_blank(&s->solid, &s->state);
  if (is_initial && s->c.safeguard == AUTOMATIC && extension->needs_safeguard &&
      extension->needs_safeguard(s))
    s->c.safeguard = ON;
  choose_method(s);
  Status status = check_admissible(s, &s->state, BAD_INPUT);
  return status == BAD_INPUT ? case_refuse(&s->c, "initial", "%s%s", failure_message(),
                                           s->stepper->caveat ? s->stepper->caveat : "")
                             : status;
}

// No step has been taken, so the meters get the rates, as if over a step of unit length.
static void measure_meters(Solver *s) {
  meters_sort(&s->meters, s->grid.size[1]);
  meters_reset(&s->meters);
  run_stage(s, (Stage){1, 1, s->time, 1}, &s->state, &s->state, &s->next);
}

static Status begin(Solver *s, bool is_initial) {
  wake_all(s);
  if (s->sweep.kernel != model_kernel(&s->model, s->c.instruction_set)) TRY(take_model(s));
  for (Side side = 0; is_initial && side < SIDE_COUNT; side++)
    boundary_take_initial(&s->boundary, side, &s->state);
  TRY(boundary_share_initial(&s->boundary));
  move_aux_to(s, s->time);
  TRY(sources_check(s, s->time, BAD_INPUT));
  TRY(measure_state(s));
  if (s->meters.count) measure_meters(s);
  return s->stepper->start ? s->stepper->start(s, is_initial) : OK;
}

static Status check_initial_lambda(const Solver *s, double speed) {
  if (check_lambda(s, speed, BAD_INPUT) == OK) return OK;
  return case_refuse(&s->c, "lambda", "%s", failure_message());
}

Status solver_start(Solver *s, bool is_initial) {
  TRY(check_initial_state(s, is_initial));
  TRY(begin(s, is_initial));
  TRY(check_initial_lambda(s, s->speed));
  note_unstable_step(s);
  return is_initial ? solver_review(s) : OK;
}

Status solver_replace_state(Solver *s, Switch safeguard) {
  Solver trial = *s;
  field_swap(&trial.state, &trial.next);
  trial.c.safeguard = safeguard;
  trial.lambda = s->c.lambda;
  trial.safeguard.was_summoned = false;
  trial.shock_rate = 0;
  trial.growing_steps = 0;
  TRY(check_initial_state(&trial, true));
  double speed = 0;
  FOR_FLUID_CELLS (i, j, s) speed = fmax(speed, solver_point(&trial, &trial.state, i, j).speed);
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &speed, 1, MPI_DOUBLE, MPI_MAX, s->grid.comm));
  TRY(check_initial_lambda(&trial, speed));
  *s = trial;
  return begin(s, true);
}

// No file is read and no ghost cell is made again: what the solver has sampled moves as it is, one
// field at a time.
Status solver_move(Solver *s, Grid *other, Field *const *carried, int count) {
  free_scratch(s);
  const Grid from = s->grid;
  s->grid = *other;
  *other = from;
  Field *fields[] = {&s->state, &s->aux, &s->aux_in_time.fields[0], &s->aux_in_time.fields[1],
                     &s->solid.mask};
  for (int n = 0; n < LENGTH(fields); n++) TRY(move_field(&from, &s->grid, fields[n]));
  for (int n = 0; n < count; n++) TRY(move_field(&from, &s->grid, carried[n]));
  if (s->solid.mask.values) TRY(build_walls(s));
  boundary_forget_values(&s->boundary);
  TRY(sampler_move(s->aux_in_time.sampler, &from));
  TRY(sources_move(s, &from, &s->sources));
  TRY(agree(s->grid.comm, allocate_scratch(s)));
  TRY(agree(s->grid.comm, allocate_for_model(s)));
  TRY(halo_create(&s->grid, s->state.count, &s->halo));
  return s->stepper->create ? s->stepper->create(s) : OK;
}

void solver_destroy(Solver *s) {
  free_scratch(s);
  sources_free(&s->sources);
  sampler_destroy(s->aux_in_time.sampler);
  Field *fields[] = {&s->state, &s->aux, &s->aux_in_time.fields[0], &s->aux_in_time.fields[1]};
  for (int n = 0; n < LENGTH(fields); n++) field_free(fields[n]);
  solid_free(&s->solid);
  boundary_free(&s->boundary);
  grid_free(&s->grid);
  *s = (Solver){0};
}
