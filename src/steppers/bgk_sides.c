// The one population that enters from each ghost cell. A wall turns back the one that leaves. A
// side that lets waves out repeats the edge cell's, and any other sends the equilibrium of its
// ghost state. Like every population, it then relaxes towards the state of its cell before it
// moves.
#include "kinetic/bgk.h"
#include "steppers/bgk.h"

static void ghost_equilibrium(const Solver *s, Side side, int along, int m, double *F) {
  const int across = inwards_from(&s->grid, side, -1);
  const int i = side / 2 ? along : across, j = side / 2 ? across : along;
  const Point at = solver_point(s, &s->state, i, j);
  for (int k = 0; k < s->state.count; k++)
    F[k] = share(&s->method.velocities, m, *field_at(&s->state, k, i, j), at.G[0][k], at.G[1][k]);
}

static void fill_ghost(const Solver *s, const Field *f, Side side, int along) {
  const Grid *grid = &s->grid;
  const int d = (int)side / 2, dim = grid->mesh.dim, fields = s->state.count;
  const int entering = side % 2 ? d + dim : d, leaving = side % 2 ? d : d + dim;
  const BoundarySide *own = &s->boundary.sides[side];
  const SideKind *kind = own->list.stretches[own->stretch_of[grid_cell(grid, 1 - d, along)]].kind;
  double values[MAX_FIELDS] = {0};
  for (int k = 0; k < fields; k++) {
    const int from = population_index(fields, kind->mirrors ? leaving : entering, k);
    values[k] = *side_at(grid, f, from, side, along, 0);
    if (kind->mirrors && k == s->model.reflected[d]) values[k] = -values[k];
  }
  if (!kind->mirrors && !kind->lets_waves_out) ghost_equilibrium(s, side, along, entering, values);
  for (int k = 0; k < fields; k++)
    *side_at(grid, f, population_index(fields, entering, k), side, along, -1) = values[k];
}

void bgk_fill_ghosts(const Solver *s, const Field *f) {
  const Grid *grid = &s->grid;
  for (Side side = 0; side < 2 * (Side)grid->mesh.dim; side++)
    if (!grid->mesh.periodic[side / 2] && grid_touches(grid, side))
      for (int along = 0; along < grid->size[1 - side / 2]; along++) fill_ghost(s, f, side, along);
}
