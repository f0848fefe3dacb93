// The side `exact`: the ghost cells hold the case's exact solution.
#include "analysis/exact.h"
#include "grid/boundary.h"

static Status open_exact(const Case *c, void **context) {
  for (int k = 0; k < c->equation->count && !c->exact_solver; k++)
    if (!c->exact.of[k] && field_is_shown(c->equation, c->mesh.dim, k))
      return case_refuse(c, "exact", "an exact side needs every field, and %s is missing",
                         c->equation->primitives[k]);
  return exact_create(c, (Exact **)context);
}

static void sample(void *exact, const double at[2], double time, double *primitives) {
  exact_as_given(exact, at[0], at[1], time, primitives);
}

static void close_exact(void *exact) { exact_destroy(exact); }

const SideKind EXACT_SIDE = {"exact",
                             .needs = "exact",
                             .gives_primitives = true,
                             .continues_slope = true,
                             .varies_by_layer = true,
                             .open = open_exact,
                             .sample = sample,
                             .close = close_exact,
                             .make_ghost = prescribed_ghost};
