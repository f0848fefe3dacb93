// Beyond an `absorbing` side lies the side's initial state, for ever. The ghost cell takes the
// waves that leave from the edge cell, and those that enter from there.
//
// A copy of the edge cell lets the waves that enter drift, so that a basin never finds its level
// again. But it is right where the flow outside runs along the side just as it does inside. So
// `outflow` copies as far as the outside can have changed of itself, and absorbs beyond that.
#include "grid/far_sides.h"

enum { FREEDOM = MAX_FIELDS }; // among the constants, after a weight for each field

typedef struct {
  double of[MAX_FIELDS][MAX_FIELDS];
} Matrix;

static Matrix product(int count, const Matrix *a, const Matrix *b) {
  Matrix ab = {0};
  for (int k = 0; k < count; k++)
    for (int l = 0; l < count; l++)
      for (int n = 0; n < count; n++) ab.of[k][l] += a->of[k][n] * b->of[n][l];
  return ab;
}

// The sign of ∂G/∂U along the outward normal: X ← (3X - X³)/2 drives each eigenvalue to ±1.
static Matrix sign_of_jacobian(const Ghost *ghost, const double *U) {
  const int count = ghost->boundary->model->equation->count, d = (int)ghost->side / 2;
  const Point at = ghost_point(ghost, U);
  double size = 0, moved[MAX_FIELDS];
  for (int k = 0; k < count; k++) size = fmax(size, fabs(U[k]));
  Matrix X = {0};
  for (int l = 0; l < count && at.speed > 0; l++) {
    memcpy(moved, U, count * sizeof *U);
    double step = 1e-7 * fmax(fabs(U[l]), size > 0 ? 1e-3 * size : 1);
    moved[l] += step;
    const Point near = ghost_point(ghost, moved);
    for (int k = 0; k < count; k++)
      X.of[k][l] = ghost_outwards(ghost) * (near.G[d][k] - at.G[d][k]) / (step * at.speed);
  }
  for (int pass = 0; pass < 14; pass++) {
    Matrix squared = product(count, &X, &X), cubed = product(count, &squared, &X);
    for (int k = 0; k < count; k++)
      for (int l = 0; l < count; l++) X.of[k][l] = (3 * X.of[k][l] - cubed.of[k][l]) / 2;
  }
  return X;
}

// Gives U the waves that enter from `far`. An equation without a far field is linearised.
static void take_entering_waves(const Ghost *ghost, const double *far, double *U) {
  const Equation *equation = ghost->boundary->model->equation;
  const int count = equation->count, d = (int)ghost->side / 2;
  if (memcmp(far, U, count * sizeof *U) == 0) return;
  if (equation->far_field) {
    equation->far_field(&ghost->boundary->method->physics, d, ghost_outwards(ghost), far, U);
  } else if (count == 1) {
    double rise = ghost_point(ghost, far).G[d][0] - ghost_point(ghost, U).G[d][0];
    if (ghost_outwards(ghost) * rise * (far[0] < U[0] ? -1 : 1) < 0) U[0] = far[0];
  } else {
    double middle[MAX_FIELDS], jump[MAX_FIELDS];
    for (int k = 0; k < count; k++) {
      middle[k] = (far[k] + U[k]) / 2;
      jump[k] = far[k] - U[k];
    }
    const Matrix sign = sign_of_jacobian(ghost, middle);
    for (int k = 0; k < count; k++)
      for (int l = 0; l < count; l++) U[k] += ((k == l) - sign.of[k][l]) * jump[l] / 2;
  }
}

static void absorbing_ghost(const Ghost *ghost, double *U) {
  double far[MAX_FIELDS] = {0};
  ghost_initial(ghost, far);
  take_entering_waves(ghost, far, U);
}

static double distance(int count, const double *weights, const double *a, const double *b) {
  double most = 0;
  for (int k = 0; k < count; k++) most = fmax(most, weights[k] * fabs(a[k] - b[k]));
  return most;
}

// Between the initial states of two cells of a side. A level counts from the higher datum, so that
// a lake at rest has no jumps.
static double jump_along(const Boundary *boundary, Side side, const double *weights, int cell) {
  const Equation *equation = boundary->model->equation;
  const int cells = boundary->sides[side].initial.size[0];
  EdgeCell of[] = {initial_edge(boundary, side, cell),
                   initial_edge(boundary, side, (cell + 1) % cells)};
  double datum = fmax(of[0].aux[0], of[1].aux[0]);
  for (int n = 0; n < 2 && equation->level; n++)
    of[n].U[0] = height_above(of[n].U[0] + of[n].aux[0], datum);
  return distance(equation->count, weights, of[0].U, of[1].U);
}

// The freedom bounds how far the outside can move from its initial state: by a few times the
// variation along the side, or the momentum that a wall or a drag stops. If a source or a
// neighbouring side drives it, there is no bound.
void outflow_prepare(const Boundary *boundary, Side side, UNUSED const Stretch *stretch,
                     double *constants) {
  const Model *model = boundary->model;
  const int count = model->equation->count, along = 1 - (int)side / 2;
  const int cells = boundary->sides[side].initial.size[0];
  double sizes[MAX_FIELDS] = {0}, *weights = constants, most = 0;
  int open_cells = 0;
  for (int cell = 0; cell < cells; cell++) {
    EdgeCell edge = initial_edge(boundary, side, cell);
    if (isnan(edge.U[0])) continue; // it is solid
    open_cells++;
    Point at;
    model->evaluate(boundary->method, edge.U, edge.aux, &at);
    for (int k = 0; k < count; k++) sizes[k] = fmax(sizes[k], field_size(&at, edge.U[k], k));
  }
  for (int k = 0; k < count; k++) weights[k] = sizes[k] > 0 ? 1 / sizes[k] : 0;
  for (int cell = 0; cell < cells - !boundary->grid->mesh.periodic[along]; cell++)
    most = fmax(most, open_cells * jump_along(boundary, side, weights, cell));

  bool is_driven = boundary->is_driven, stops[2] = {boundary->has_drag, boundary->has_drag};
  stops[along] |= open_cells < cells;
  for (int high = 0; high < 2; high++) {
    const BoundarySide *next = &boundary->sides[2 * along + high];
    if (next->list.count == 0 || isnan(initial_edge(boundary, side, high * (cells - 1)).U[0]))
      continue;
    int corner = side % 2 ? boundary->grid->mesh.cells[side / 2] - 1 : 0;
    const SideKind *kind = stretch_at(next, corner)->kind;
    stops[along] |= kind->mirrors;
    is_driven |= kind->make_ghost && (kind->key || !kind->keeps_initial);
  }
  for (int d = 0; d < 2; d++)
    for (int cell = 0, k = model->reflected[d]; stops[d] && k != NONE && cell < cells; cell++)
      most = fmax(most, weights[k] * fabs(initial_edge(boundary, side, cell).U[k]));
  constants[FREEDOM] = is_driven ? INFINITY : 8 * most;
}

bool outflow_follows_edge(const double *constants) { return constants[FREEDOM] > 0.01; }

void outflow_ghost_holding(const Ghost *ghost, double held, double *U) {
  const int count = ghost->boundary->model->equation->count;
  const double freedom = ghost->constants[FREEDOM];
  if (freedom == 0) {
    absorbing_ghost(ghost, U);
    return;
  }
  // Without dissipation U lies on a straight line, and a copy of the edge cell would feed a
  // sawtooth. The next cell's entering waves leave those of the edge cell to the flow
  // along the side.
  double copy[MAX_FIELDS], far[MAX_FIELDS] = {0};
  for (int k = 0; k < count; k++)
    far[k] = copy[k] = ghost->edge[k] - (U[k] - ghost->edge[k]) / ghost->layer;
  if (held > 0 || isfinite(freedom)) {
    absorbing_ghost(ghost, far);
    double entering = distance(count, ghost->constants, far, copy);
    if (entering > freedom) held = fmax(held, 1 - freedom / entering);
    for (int k = 0; k < count; k++) far[k] = copy[k] + held * (far[k] - copy[k]);
  }
  if (memcmp(U, ghost->edge, count * sizeof *U) == 0)
    memcpy(U, far, count * sizeof *U);
  else
    take_entering_waves(ghost, far, U);
}

static void outflow_ghost(const Ghost *ghost, double *U) { outflow_ghost_holding(ghost, 0, U); }

const SideKind OUTFLOW_SIDE = {"outflow",
                               .keeps_initial = true,
                               .may_lack_initial = true,
                               .lets_waves_out = true,
                               .prepare = outflow_prepare,
                               .make_ghost = outflow_ghost};
const SideKind ABSORBING_SIDE = {"absorbing", .keeps_initial = true, .lets_waves_out = true,
                                 .make_ghost = absorbing_ghost};
