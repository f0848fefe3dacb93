// The one population that enters from each ghost cell. A wall turns back the one that leaves. A
// side that lets waves out repeats the edge cell's, and any other sends the equilibrium of its
// ghost state. Like every population, it then relaxes towards its cell's state before it moves.
#include "kinetic/bgk.h"
#include "steppers/bgk.h"

static void fill_ghost(const Solver *s, const Field *f, Side side, int along) {
  const Grid *grid = &s->grid;
  const int d = (int)side / 2, dim = grid->mesh.dim, fields = s->state.count;
  const int entering = side % 2 ? d + dim : d, leaving = side % 2 ? d : d + dim;
  const SideKind *kind = boundary_kind(&s->boundary, side, along);
  double values[MAX_FIELDS + 1] = {0};
  for (int k = 0; k < fields; k++) {
    const int from = population_index(fields, kind->mirrors ? leaving : entering, k);
    values[k] = *side_at(grid, f, from, side, along, 0);
    if (kind->mirrors && k == s->model.reflected[d]) values[k] = -values[k];
  }
  const CellIndex ghost = side_cell(grid, side, along, -1);
  if (!kind->mirrors && !kind->lets_waves_out)
    solver_equilibrium(s, ghost.i, ghost.j, entering, values);
  for (int k = 0; k < fields; k++)
    *field_at(f, population_index(fields, entering, k), ghost.i, ghost.j) = values[k];
}

void bgk_fill_ghosts(const Solver *s, const Field *f) {
  for (Side side = 0; side < 2 * (Side)s->c.mesh.dim; side++)
    for (int along = 0; along < side_length(&s->grid, side); along++) fill_ghost(s, f, side, along);
}
