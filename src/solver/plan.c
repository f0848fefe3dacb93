// What a case needs, before anything is made: its model, its stepper, a split and memory.
#include <stdio.h>
#include <unistd.h>

#include "common/memory.h"
#include "solver/internal.h"
#include "storage/files.h"

Model model_for(const Case *c) {
  const Module *module = c->module;
  Model model = *(module->extension->model ? module->extension->model(c) : module->model);
  model.equation = c->equation;
  for (int d = 0; d < 2 && c->equation->momentum != NONE; d++)
    model.reflected[d] = c->equation->momentum + d;
  return model;
}

const Stepper *stepper_for(const Case *c) {
  for (const Stepper *const *row = c->catalogue->steppers; *row; row++)
    if ((*row)->feature.is_wanted && (*row)->feature.is_wanted(c)) return *row;
  return c->catalogue->steppers[c->time_scheme];
}

bool makes_rates(const Case *c) {
  return (c->kernel == REFERENCE || c->production) && !stepper_for(c)->production;
}

// The components of all the fields that a run keeps, those of its output included.
static int components_of(const Case *c) {
  Model model = model_for(c);
  int count = c->equation->count, velocities = 2 * c->mesh.dim;
  int total = 2 * count + case_has_solid(c) + model.aux_count * (aux_varies_in_time(c) ? 4 : 1) +
              makes_rates(c) * (model.cell_size + velocities * count) +
              doubles_per_cell(&stepper_for(c)->feature, c);
  for (const Source *const *source = c->module->tables.sources; *source; source++) {
    const Value *value = (*source)->value && !(*source)->per_field
                             ? CASE_GET(const Value *, c, (*source)->value)
                             : NULL;
    total += doubles_per_cell(&(*source)->feature, c) + (value && value->varies_in_space);
  }
  for (const Recorder *const *recorder = c->module->tables.recorders; *recorder; recorder++)
    total += doubles_per_cell((const Feature *)*recorder, c);
  return total;
}

// A block of sleeping cells may grow to a few times the even one. The ranks of a machine must have
// room to do so all at once, unless they are all the ranks, whose total stays as it is.
static void limit_growth(const Case *c, double room, Plan *plan) {
  enum { MOST_GROWTH = 4 };
  const double even = grid_padded_cells(&c->mesh, plan->block);
  const double most = fmin(fmin(MOST_GROWTH * even, grid_padded_cells(&c->mesh, c->mesh.cells)),
                           (double)INT_MAX / c->equation->count);
  plan->most_bytes = plan->bytes * (most / even);
  plan->limits.most_padded = fmin(most, even * fmax(1, room / plan->bytes));
}

static Status check_sides(const Case *c) {
  const char *key = NULL;
  for (Side side = 0; side < SIDE_COUNT && !c->is_stand_in; side++)
    if (!c->mesh.periodic[side / 2] &&
        boundary_check_side(&c->mesh, side, c->sides[side], &key) != OK)
      return case_refuse(c, key, "%s", failure_message());
  return OK;
}

Status solver_plan(const Case *c, int ranks, int ranks_here, Plan *plan) {
  if (stepper_for(c)->check) TRY(stepper_for(c)->check(c));
  int *wanted = plan->limits.wanted;
  if (grid_wanted_split(wanted) != OK)
    return FAIL(BAD_INPUT, "option -da_processors_x or _y: %s", failure_message());
  if (grid_choose_split(&c->mesh, ranks, wanted, plan->split) != OK)
    return case_refuse(c, "cells", "%s", failure_message());
  grid_largest_block(&c->mesh, plan->split, plan->block);
  const double padded = grid_padded_cells(&c->mesh, plan->block);
  plan->bytes = padded * components_of(c) * sizeof(double);
  if (grid_check_index_range(&c->mesh, padded * c->equation->count) != OK)
    return case_refuse(c, "cells", "%s", failure_message());
  double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  if (plan->bytes * ranks_here > memory)
    return case_refuse(c, "cells", "the grid needs %.1f GiB of memory on a machine with %.1f GiB",
                       plan->bytes * ranks_here / 0x1p30, memory / 0x1p30);
  limit_growth(c, ranks_here == ranks ? INFINITY : 0.75 * memory / ranks_here, plan);
  return check_sides(c);
}

// It goes by name, since under srun Open MPI's own grouping can be wrong where the nodes hold
// unequal numbers of tasks.
Status count_ranks_here(MPI_Comm comm, int *count) {
  char name[2 * MPI_MAX_PROCESSOR_NAME] = "";
  int length = 0;
  TRY_MPI(MPI_Get_processor_name(name, &length));
  const char *slurms = getenv("SLURMD_NODENAME");
  snprintf(name + length, sizeof name - length, " %s", slurms ? slurms : "");
  MPI_Comm node;
  TRY_MPI(MPI_Comm_split(comm, (int)(bytes_checksum(name, strlen(name)) >> 33), 0, &node));
  *count = size_of(node);
  TRY_MPI(MPI_Comm_free(&node));
  return OK;
}
