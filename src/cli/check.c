// kinflux check: all that `run` does before its first step, but for writing; and what to expect.
#include "analysis/exact.h"
#include "cli/commands.h"
#include "cli/opening.h"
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

static void say_plan(const Case *c, int ranks, const Plan *plan, Solver *s) {
  const int dim = c->mesh.dim;
  bool coarser = mesh_cell_count(&s->c.mesh) < mesh_cell_count(&c->mesh);
  say("%s is valid: %s on %s cells.\n", c->name, c->equation->name,
      extent_of(dim, c->mesh.cells).text);
  if (coarser)
    say("Its initial state was checked on %s cells.\n", extent_of(dim, s->c.mesh.cells).text);
  say("split:  %s rank%s, with up to %s cells each\n", extent_of(dim, plan->split).text,
      ranks == 1 ? "" : "s", extent_of(dim, plan->block).text);
  say("memory: %.1f MiB a rank and %.1f MiB in all, besides MPI and the libraries\n",
      plan->bytes / 0x1p20, plan->bytes * ranks / 0x1p20);
  s->pace *= s->method.spacing[0] / mesh_spacing(&c->mesh, 0);
  for (int d = 0; d < dim; d++) s->method.spacing[d] = mesh_spacing(&c->mesh, d);
  say("steps:  about %.0f, at the initial wave speed\n",
      c->frames * fmax(1, ceil(c->t_end / c->frames / solver_time_step(s))));
  if (check_folder_is_free(c) != OK) say("Notice: %s\n", failure_message());
}

static Status check_case(const Case *c, int ranks) {
  Plan plan;
  TRY(solver_plan(c, ranks, 1, &plan));
  grid_forget_wanted_split();
  Case trial = trial_case(c);
  Solver s;
  Status status = try_start(c, &trial, &s);
  if (status == OK) say_plan(c, ranks, &plan, &s);
  solver_destroy(&s);
  return status;
}

Status check_command(const Case *c, const CommandOptions *options) {
  int ranks = size_of(MPI_COMM_WORLD);
  if (options->ranks) TRY(parse_count("ranks", options->ranks, 1, &ranks));
  return ON_FIRST_RANK(MPI_COMM_WORLD, check_case(c, ranks));
}
