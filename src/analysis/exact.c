#include "analysis/exact.h"

#include <math.h>
#include <string.h>

#include "analysis/characteristics.h"
#include "common/notice.h"
#include "equations/riemann.h"
#include "solver/source.h"

typedef struct {
  const char *equation, *name;
  Status (*prepare)(Exact *exact);
  void (*sample)(const Exact *exact, const double at[2], double t, double *primitives); // t > 0
} ExactSolver;

struct Exact {
  const Case *c;
  const ExactSolver *solver; // NULL if the case gives formulas

  Characteristics characteristics;

  Riemann riemann;
  int normal;  // the direction across the jump,
  double jump; // and its place in that direction
};

// The solvers take no aux field, so a level is measured from zero.
static void initial_primitives(const Case *c, const double at[2], double *primitives) {
  for (int k = 0; k < c->equation->count; k++)
    primitives[k] = value_at(c->initial.of[k], at[0], at[1], 0);
  if (c->initial.is_level) primitives[0] = height_above(primitives[0], 0);
}

static double across(const Mesh *mesh, int d, double fraction) {
  return mesh->low[d] + fraction * (mesh->high[d] - mesh->low[d]);
}

// Burgers' equation.

static double initial_u(const void *c, double x) {
  double primitives[MAX_FIELDS] = {0};
  initial_primitives(c, (double[]){x, 0}, primitives);
  return primitives[0];
}

static Status prepare_characteristics(Exact *exact) {
  const Case *c = exact->c;
  const Mesh *mesh = &c->mesh;
  if (mesh->dim != 1)
    return case_refuse(c, "exact", "characteristics works in one dimension only: give a formula");
  Interval domain = {mesh->low[0], mesh->high[0]};
  exact->characteristics = characteristics_of(initial_u, c, domain, mesh->periodic[0]);
  if (!isfinite(exact->characteristics.mean))
    return case_refuse(c, "exact", "characteristics needs an initial state finite everywhere");
  return OK;
}

static void sample_characteristics(const Exact *exact, const double at[2], double t,
                                   double *primitives) {
  primitives[0] = characteristics_sample(&exact->characteristics, at[0], t);
}

// Riemann problems. The primitives are (h, u, v) or (rho, u, v, p).

// The initial state at s along the normal, and a fraction of the way across the other direction.
static Fluid initial_fluid(const Exact *exact, double s, double fraction) {
  int n = exact->normal;
  double at[2], w[MAX_FIELDS] = {0};
  at[n] = s;
  at[1 - n] = across(&exact->c->mesh, 1 - n, fraction);
  initial_primitives(exact->c, at, w);
  return (Fluid){w[0], w[1 + n], w[2 - n], w[3]};
}

static bool same_fluid(Fluid a, Fluid b) {
  return a.rho == b.rho && a.u == b.u && a.v == b.v && a.p == b.p;
}

// −1 before the jump and 1 after it.
static double side_of_jump(const void *context, double s) {
  const Exact *exact = context;
  return same_fluid(initial_fluid(exact, s, 0.5), exact->riemann.left) ? -1 : 1;
}

// Takes the states at the two ends of direction d, and bisects for the jump between them. Tells
// whether that describes the initial state, on a lattice of points.
static bool find_jump(Exact *exact, int d) {
  const Mesh *mesh = &exact->c->mesh;
  Interval ends = {mesh->low[d], mesh->high[d]};
  exact->normal = d;
  Fluid left = exact->riemann.left = initial_fluid(exact, ends.low, 0.5);
  Fluid right = exact->riemann.right = initial_fluid(exact, ends.high, 0.5);
  exact->jump =
      same_fluid(left, right) ? ends.high : narrow_to_root(side_of_jump, exact, ends, 0).high;

  int columns = mesh->dim == 1 ? 4096 : 256, rows = mesh->dim == 1 ? 1 : 256;
  for (int j = 0; j < rows; j++)
    for (int i = 0; i < columns; i++) {
      double s = across(mesh, d, (i + 0.5) / columns);
      if (!same_fluid(initial_fluid(exact, s, (j + 0.5) / rows), s < exact->jump ? left : right))
        return false;
    }
  return true;
}

static Status find_two_states(Exact *exact) {
  const Case *c = exact->c;
  bool found = false;
  for (int d = 0; d < c->mesh.dim && !found; d++) found = find_jump(exact, d);
  if (!found)
    return case_refuse(c, "exact", "riemann needs two constant initial states, with one jump in %s",
                       c->mesh.dim == 1 ? "x" : "x or in y");
  if (c->mesh.periodic[exact->normal] && !same_fluid(exact->riemann.left, exact->riemann.right))
    notice("exact: the periodic sides make a second jump, which riemann leaves out. So the errors "
           "are not the scheme's: use outflow sides.");
  return OK;
}

static Status prepare_water(Exact *exact) {
  TRY(find_two_states(exact));
  exact->riemann =
      riemann_water(exact->c->parameters[0], exact->riemann.left, exact->riemann.right);
  return OK;
}

static Status prepare_gas(Exact *exact) {
  TRY(find_two_states(exact));
  exact->riemann = riemann_gas(exact->c->parameters[0], exact->riemann.left, exact->riemann.right);
  return OK;
}

static void sample_riemann(const Exact *exact, const double at[2], double t, double *primitives) {
  int n = exact->normal;
  Fluid f = riemann_sample(&exact->riemann, (at[n] - exact->jump) / t);
  primitives[0] = f.rho;
  primitives[1 + n] = f.u;
  primitives[2 - n] = f.v;
  if (!exact->riemann.water) primitives[3] = f.p;
}

static const ExactSolver SOLVERS[] = {
    {"burgers", "characteristics", prepare_characteristics, sample_characteristics},
    {"shallow-water", "riemann", prepare_water, sample_riemann},
    {"euler", "riemann", prepare_gas, sample_riemann},
};

static Status prepare_solver(Exact *exact) {
  const Case *c = exact->c;
  const char *name = c->exact_solver, *equation = c->equation->name;
  for (int i = 0; i < LENGTH(SOLVERS); i++)
    if (strcmp(SOLVERS[i].equation, equation) == 0 && strcmp(SOLVERS[i].name, name) == 0)
      exact->solver = &SOLVERS[i];
  if (!exact->solver) return case_refuse(c, "exact", "%s has no solver named %s", equation, name);
  bool has_file = c->initial_file;
  for (int k = 0; k < MAX_FIELDS; k++) has_file |= c->initial.of[k] && !c->initial.of[k]->formula;
  if (has_file)
    return case_refuse(c, "exact", "%s needs the initial state as formulas, not a file", name);
  if (c->aux[0])
    return case_refuse(c, "exact", "%s does not allow the key %s", name, c->aux[0]->key);
  for (const Source *const *source = c->module->tables.sources; *source; source++)
    if (is_wanted(&(*source)->feature, c))
      return case_refuse(c, "exact", "%s does not allow the term '%s'", name,
                         (*source)->feature.name);
  if (case_has_solid(c))
    notice(
        "exact: %s knows no solid cells. The errors are the scheme's only while no wave meets one.",
        name);
  return exact->solver->prepare(exact);
}

bool exact_is_known(const Case *c) {
  bool known = c->exact_solver != NULL;
  for (int k = 0; k < c->equation->count; k++) known |= c->exact.of[k] != NULL;
  return known;
}

Status exact_create(const Case *c, Exact **exact) {
  *exact = NULL;
  if (!exact_is_known(c)) return OK;
  Exact prepared = {.c = c};
  if (c->exact_solver) TRY(prepare_solver(&prepared));
  TRY(ALLOCATE(*exact, 1));
  **exact = prepared;
  return OK;
}

void exact_as_given(const Exact *exact, double x, double y, double t, double *primitives) {
  const Case *c = exact->c;
  const double at[2] = {x, y};
  if (!exact->solver) {
    for (int k = 0; k < c->equation->count; k++)
      primitives[k] = c->exact.of[k] || !field_is_shown(c->equation, c->mesh.dim, k)
                          ? value_at(c->exact.of[k], x, y, t)
                          : NAN;
  } else if (t > 0) {
    exact->solver->sample(exact, at, t, primitives);
  } else {
    initial_primitives(c, at, primitives);
  }
}

void exact_primitives(Exact *exact, double x, double y, double t, double datum,
                      double *primitives) {
  exact_as_given(exact, x, y, t, primitives);
  if (exact->c->exact.is_level) primitives[0] = height_above(primitives[0], datum);
}

void exact_destroy(Exact *exact) { free(exact); }
