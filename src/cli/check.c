// kinflux check: all that `run` does before its first step, but for writing; and what to expect.
#include <float.h>

#include "cli/commands.h"
#include "cli/opening.h"
#include "common/escape.h"
#include "common/notice.h"
#include "output/checkpoint.h"

// A grid meant for a cluster is tried on fewer cells, which a login node can hold.
static Case trial_case(const Case *c) {
  const double most_cells = 0x1p22;
  Case trial = *c;
  const double shrink = pow(mesh_cell_count(&c->mesh) / most_cells, 1.0 / c->mesh.dim);
  trial.is_stand_in = shrink > 1 && !c->initial_file;
  for (int d = 0; trial.is_stand_in && d < c->mesh.dim; d++)
    trial.mesh.cells[d] = (int)fmax(REACH, c->mesh.cells[d] / shrink);
  trial.instruction_set = BEST_AVAILABLE; // the compute nodes may have more than this one
  return trial;
}

// On a stand-in the recorders are left out, as a short section could miss its cells.
static Status try_start(const Case *c, const Case *trial, Solver *s) {
  Record record = {0};
  TRY(solver_create(MPI_COMM_SELF, trial, s));
  Status status = trial->is_stand_in ? exact_create(c, &record.exact) : record_create(s, &record);
  if (status == OK && !trial->is_stand_in) status = check_dataset_names(&record);
  record_free(&record);
  TRY(status);
  TRY(solver_set_initial(s));
  return solver_start(s, true);
}

// What to expect of a run.
typedef struct {
  const Case *c, *trial;
  int ranks;
  Plan plan;
  double steps;
  bool may_move;  // the split
  bool has_waves; // at the start; without them the steps are only the fewest possible
} Forecast;

// From the trial's speeds, on the case's own cells.
static void expect_steps(Solver *s, Forecast *f) {
  const Case *c = f->c;
  s->pace *= s->method.spacing[0] / mesh_spacing(&c->mesh, 0);
  for (int d = 0; d < c->mesh.dim; d++) s->method.spacing[d] = mesh_spacing(&c->mesh, d);
  const double dt = solver_time_step(s);
  f->steps = c->frames * fmax(1, ceil(c->t_end / c->frames / dt));
  f->has_waves = isfinite(dt);
}

static void say_forecast(const Forecast *f) {
  const Case *c = f->c;
  const int dim = c->mesh.dim;
  say("%s is valid: %s on %s cells.\n", c->name, c->equation->name,
      extent_of(dim, c->mesh.cells).text);
  if (f->trial->is_stand_in)
    say("Its initial state was checked on %s cells.\n", extent_of(dim, f->trial->mesh.cells).text);
  say("split:  %s rank%s, with up to %s cells each\n", extent_of(dim, f->plan.split).text,
      f->ranks == 1 ? "" : "s", extent_of(dim, f->plan.block).text);
  say("memory: %.1f MiB a rank and %.1f MiB in all, besides MPI and the libraries\n",
      f->plan.bytes / 0x1p20, f->plan.bytes * f->ranks / 0x1p20);
  if (f->may_move)
    say("        The split follows the work, so a rank of dry or solid cells may take %.1f MiB.\n",
        f->plan.most_bytes / 0x1p20);
  if (f->has_waves)
    say("steps:  about %.0f, at the initial wave speed\n", f->steps);
  else
    say("steps:  not known, as there are no waves at the start\n");
}

static void print_forecast(FILE *file, const Forecast *f) {
  const Case *c = f->c;
  fputs("{\n  \"case\": ", file);
  print_json(file, c->name);
  fputs(",\n  \"equation\": ", file);
  print_json(file, c->equation->name);
  fprintf(file, ",\n  \"version\": \"%s\",\n  \"ranks\": %d,\n", KINFLUX_VERSION, f->ranks);
  print_json_pair(file, "cells", c->mesh.dim, c->mesh.cells);
  print_json_pair(file, "checked_cells", c->mesh.dim, f->trial->mesh.cells);
  print_json_pair(file, "split", c->mesh.dim, f->plan.split);
  print_json_pair(file, "block", c->mesh.dim, f->plan.block);
  fprintf(file, "  \"memory_bytes_per_rank\": %.0f,\n  \"memory_bytes\": %.0f,\n", f->plan.bytes,
          f->plan.bytes * f->ranks);
  fprintf(file, "  \"most_memory_bytes_per_rank\": %.0f,\n",
          f->may_move ? f->plan.most_bytes : f->plan.bytes);
  fprintf(file, "  \"t_end\": %.17g,\n  \"steps\": %.0f,\n", c->t_end, fmin(f->steps, DBL_MAX));
  fprintf(file, "  \"steps_are_known\": %s,\n  \"read\": ", f->has_waves ? "true" : "false");
  print_json_lines(file, information());
  fputs(",\n  \"notices\": ", file);
  print_json_lines(file, notices());
  fputs("\n}\n", file);
}

static Status check_case(const Case *c, int ranks, bool as_json) {
  Case trial = trial_case(c);
  Forecast forecast = {c, &trial, .ranks = ranks};
  TRY(solver_plan(c, ranks, 1, &forecast.plan));
  grid_forget_wanted_split();
  Solver s;
  Status status = try_start(c, &trial, &s);
  if (status == OK) expect_steps(&s, &forecast);
  forecast.may_move = status == OK && ranks > 1 && load_may_be_uneven(&s);
  solver_destroy(&s);
  if (status != OK && trial.is_stand_in)
    return FAIL(status, "%s. This was found on %s cells, tried in place of the case's own",
                failure_message(), extent_of(c->mesh.dim, trial.mesh.cells).text);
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
