// kinflux check: all that `run` does before its first step, but for writing; and what to expect.
#include <float.h>

#include "analysis/exact.h"
#include "cli/commands.h"
#include "cli/opening.h"
#include "common/escape.h"
#include "common/notice.h"
#include "solver/solver.h"

// A grid meant for a cluster is tried on fewer cells, which a login node can hold.
static Case trial_case(const Case *c) {
  const double most_cells = 0x1p22;
  Case trial = *c;
  double cells = mesh_cell_count(&c->mesh), shrink = pow(cells / most_cells, 1.0 / c->mesh.dim);
  for (int d = 0; shrink > 1 && !c->initial_file && d < c->mesh.dim; d++)
    trial.mesh.cells[d] = (int)fmax(REACH, c->mesh.cells[d] / shrink);
  trial.is_stand_in = true;
  trial.instruction_set = BEST_AVAILABLE; // the compute nodes may have more than this one
  return trial;
}

static Status try_start(const Case *c, const Case *trial, Solver *s) {
  TRY(solver_create(MPI_COMM_SELF, trial, s));
  TRY(solver_set_initial(s));
  TRY(solver_start(s, true));
  Exact *exact = NULL;
  Status status = exact_create(c, &exact);
  exact_destroy(exact);
  return status;
}

// What to expect of a run.
typedef struct {
  const Case *c;
  const Mesh *checked;
  int ranks;
  Plan plan;
  double steps;
  bool may_move; // the split
} Forecast;

// From the trial's speeds, on the case's own cells.
static double expected_steps(const Case *c, Solver *s) {
  s->pace *= s->method.spacing[0] / mesh_spacing(&c->mesh, 0);
  for (int d = 0; d < c->mesh.dim; d++) s->method.spacing[d] = mesh_spacing(&c->mesh, d);
  return c->frames * fmax(1, ceil(c->t_end / c->frames / solver_time_step(s)));
}

static void say_forecast(const Forecast *f) {
  const Case *c = f->c;
  const int dim = c->mesh.dim;
  say("%s is valid: %s on %s cells.\n", c->name, c->equation->name,
      extent_of(dim, c->mesh.cells).text);
  if (mesh_cell_count(f->checked) < mesh_cell_count(&c->mesh))
    say("Its initial state was checked on %s cells.\n", extent_of(dim, f->checked->cells).text);
  say("split:  %s rank%s, with up to %s cells each\n", extent_of(dim, f->plan.split).text,
      f->ranks == 1 ? "" : "s", extent_of(dim, f->plan.block).text);
  say("memory: %.1f MiB a rank and %.1f MiB in all, besides MPI and the libraries\n",
      f->plan.bytes / 0x1p20, f->plan.bytes * f->ranks / 0x1p20);
  if (f->may_move)
    say("        The split follows the work, so a rank of dry or solid cells may take %.1f MiB.\n",
        f->plan.most_bytes / 0x1p20);
  say("steps:  about %.0f, at the initial wave speed\n", f->steps);
}

static void print_forecast(FILE *file, const Forecast *f) {
  const Case *c = f->c;
  fputs("{\n  \"case\": ", file);
  print_json(file, c->name);
  fputs(",\n  \"equation\": ", file);
  print_json(file, c->equation->name);
  fprintf(file, ",\n  \"version\": \"%s\",\n  \"ranks\": %d,\n", KINFLUX_VERSION, f->ranks);
  print_json_pair(file, "cells", c->mesh.dim, c->mesh.cells);
  print_json_pair(file, "checked_cells", c->mesh.dim, f->checked->cells);
  print_json_pair(file, "split", c->mesh.dim, f->plan.split);
  print_json_pair(file, "block", c->mesh.dim, f->plan.block);
  fprintf(file, "  \"memory_bytes_per_rank\": %.0f,\n  \"memory_bytes\": %.0f,\n", f->plan.bytes,
          f->plan.bytes * f->ranks);
  fprintf(file, "  \"most_memory_bytes_per_rank\": %.0f,\n",
          f->may_move ? f->plan.most_bytes : f->plan.bytes);
  fprintf(file, "  \"t_end\": %.17g,\n  \"steps\": %.0f,\n  \"read\": ", c->t_end,
          fmin(f->steps, DBL_MAX));
  print_json_lines(file, information());
  fputs(",\n  \"notices\": ", file);
  print_json_lines(file, notices());
  fputs("\n}\n", file);
}

static Status check_case(const Case *c, int ranks, bool as_json) {
  Case trial = trial_case(c);
  Forecast forecast = {c, &trial.mesh, .ranks = ranks};
  TRY(solver_plan(c, ranks, 1, &forecast.plan));
  grid_forget_wanted_split();
  Solver s;
  Status status = try_start(c, &trial, &s);
  if (status == OK) forecast.steps = expected_steps(c, &s);
  forecast.may_move = status == OK && ranks > 1 && load_may_be_uneven(&s);
  solver_destroy(&s);
  TRY(status);
  if (!as_json) say_forecast(&forecast);
  if (check_folder_is_free(c) != OK) notice("%s", failure_message());
  if (as_json) print_forecast(stdout, &forecast);
  return OK;
}

Status check_command(const Case *c, const CommandOptions *options) {
  int ranks = size_of(MPI_COMM_WORLD);
  if (options->ranks) TRY(parse_count("ranks", options->ranks, 1, &ranks));
  return ON_FIRST_RANK(MPI_COMM_WORLD, check_case(c, ranks, options->json));
}
