// The paper read literally, one cell and one velocity at a time: the reference kernel, and the
// Model that offers it. It is compiled for each equation.
#include "kinetic/bgk.h"
#include "kinetic/generic/budget.h"
#include "kinetic/generic/shock.h"
#include "kinetic/generic/walls.h"

static void conserved(const Physics *p, const double *primitives, double *U) {
  conserved_of(p, primitives, U);
}

static void evaluate(const Method *method, const double *U, const double *aux, Point *point) {
  const Physics *p = &method->physics;
  Cell c = cell_of(p, U, aux);
  primitives_of(p, &c, point->primitives);
  entropy_variables(p, &c, point->V);
  for (int d = 0; d < 2; d++) {
    flux(p, d, &c, point->G[d]);
    point->omega[d] = entropy_flux(p, d, &c);
  }
  point->eta = entropy(p, &c);
  measure_speeds(method, &c, &point->speed, &point->pace);
  point->least_positive = least_positive(p, &c);
#ifdef MAY_VANISH
  point->is_empty = is_empty(p, &c);
#else
  point->is_empty = false;
#endif
}

INLINE Cell cell_in(const Block *block, int i, int j) {
  return load_cell(field_row(block->cells, 0, j), i);
}

INLINE bool is_solid_in(const Block *block, int i, int j) {
  return block->solid && *field_at(block->solid, 0, i, j) != 0;
}

INLINE double *rate_at(const Block *block, int m, int k, int i, int j) {
  return field_at(block->rates, m * block->U->count + k, i, j);
}

// The budget's production, cell by cell. The face lies before cell (i, j).
static void add_face_to_cells(const Method *method, int d, const Cell c[2], const Face *face,
                              const Field *production, int i, int j) {
  for (int side = 0; side < 2; side++) {
    Ledger own = {0};
    enter_face(method, d, c, face, (Mask[]){side == 0, side == 1}, &own);
    for (int m = 0; m < method->velocities.count; m++)
      *field_at(production, m, i - (!side && !d), j - (!side && d)) += own.production[m];
  }
}

// Adds the fluxes of direction d to the rate of each F_m. Face (i, j) lies before cell (i, j).
INLINE FaceReport add_fluxes(const Method *method, int d, const Block *block, Ledger *ledger) {
  const Velocities *v = &method->velocities;
  const int *size = block->U->size, di = d == 0, dj = d == 1;
  const double per_length = 1 / method->spacing[d];
  FaceReport report = {0};
  for (int j = 0; j < size[1] + dj; j++)
    for (int i = 0; i < size[0] + di; i++) {
      const bool is_fluid[] = {!is_solid_in(block, i - di, j - dj), !is_solid_in(block, i, j)};
      if (!is_fluid[0] && !is_fluid[1]) continue;
      const Row solid = block->solid ? field_row(block->solid, 0, j - dj) : (Row){0};
      Cell c[4];
      for (int n = 0; n < 4; n++) c[n] = cell_in(block, i + (n - 2) * di, j + (n - 2) * dj);
      if (solid.values) mirror_across(&method->physics, d, solid, i, c);
      Face face = complete_face(method, method->scheme, d, c);
      FaceReport own = {is_safeguarded(&method->physics, face.weight, &c[1], &c[2]), 0};
#ifdef HAS_SHEAR
      if (damps_across_shocks(method, method->scheme)) {
        Cell before[] = {cell_in(block, i - 1, j - 1), cell_in(block, i - dj, j - di)};
        Cell after[] = {cell_in(block, i - di + dj, j - dj + di), cell_in(block, i + dj, j + di)};
        if (solid.values) {
          mirror_along(&method->physics, d, solid, i, -1, c + 1, before);
          mirror_along(&method->physics, d, solid, i, 1, c + 1, after);
        }
        double added[FIELDS];
        if (excess_compression(d, c + 1, before, after) > 0)
          own.shock_rate =
              damp_across_shock(&method->physics, d, c + 1, before, after, &face, added) /
              method->spacing[1 - d];
      }
#endif
      bool first = (d ? j : i) == 0, last = (d ? j : i) == size[d];
      const Mask inside[] = {!first && is_fluid[0], !last && is_fluid[1]};
      if (inside[1]) add_report(&report, own);
      if (ledger) enter_face(method, d, c + 1, &face, inside, ledger);
      if (block->production) add_face_to_cells(method, d, c + 1, &face, block->production, i, j);
      const bool *imposed = first || last ? block->imposed[2 * d + last] : NULL;
      if (imposed && imposed[d ? i : j])
        impose_flux(true, *field_at(block->U, 1 + d, i - first * di, j - first * dj), &face);
      if (block->crossing)
        *field_at(block->crossing, d, i, j) =
            total_flux(v, face.state[0], face.flux[0], face.dissipation[0]);
      for (int m = 0; m < v->count; m++) {
        int sense = velocity_sense(v, m, d);
        FOR_FIELDS (k, &method->physics) {
          double f = velocity_flux(v, sense, face.state[k], face.flux[k], face.dissipation[k]);
          double pushed = k == 1 + d ? carried(sense) : 0;
          *rate_at(block, m, k, i - di, j - dj) -= per_length * (f + pushed * face.push[0]);
          *rate_at(block, m, k, i, j) += per_length * (f + pushed * face.push[1]);
        }
      }
    }
  return report;
}

static void enter_cells(const Method *method, const Block *block, Ledger *ledger) {
  const Physics *p = &method->physics;
  FOR_CELLS (i, j, block->U) {
    if (is_solid_in(block, i, j)) continue;
    Cell c = cell_in(block, i, j);
    double V[FIELDS], L[FIELDS] = {0};
    entropy_variables(p, &c, V);
    for (int m = 0; m < method->velocities.count; m++)
      FOR_FIELDS (k, p) {
        L[k] += *rate_at(block, m, k, i, j);
        ledger->own[m] += V[k] * *rate_at(block, m, k, i, j);
      }
    add_entropy_rates(p, &c, L, true, ledger->rates);
  }
}

static FaceReport make_rates(const Method *method, Stage stage, const Block *block,
                             Budget *budget) {
  const int *size = block->U->size, rows = method->velocities.dim == 2 ? REACH : 0;
  for (int j = -rows; j < size[1] + rows; j++) {
    Row U = field_row(block->U, 0, j), aux = field_row(block->aux, 0, j);
    for (int i = -REACH; i < size[0] + REACH; i++) {
      CellMembers c = {.cell = cell_at(&method->physics, U, aux, i)};
      store_values(field_row(block->cells, 0, j), i, CELL_SIZE, c.members);
    }
  }
  for (int corner = 0; rows > 0 && corner < 4; corner++) {
    const int east = corner % 2, north = corner / 2, end = east ? size[0] - 1 : 0;
    if (block->has_ghosts[WEST + east] && block->has_ghosts[SOUTH + north])
      copy_column(field_row(block->cells, 0, north ? size[1] : -1), CELL_SIZE, end,
                  east ? end + 1 : end - 1);
  }
  memset(block->rates->values, 0, block->rates->length * sizeof(double));
  Ledger entries = {0}, *ledger = budget ? &entries : NULL;
  FaceReport report = add_fluxes(method, 0, block, ledger);
  if (method->velocities.dim == 2) add_report(&report, add_fluxes(method, 1, block, ledger));
  if (budget) {
    enter_cells(method, block, ledger);
    post_ledger(method, stage, ledger, budget);
  }
  return report;
}

// Forms each F_m, advances it by a forward Euler step at its own rate, and sums. Opposite
// velocities are added first, so that what they carry in opposite senses cancels exactly.
static void advance_row(const Method *method, double dt, const Block *block, int j, Row out) {
  const Physics *p = &method->physics;
  const Velocities *v = &method->velocities;
  for (int i = 0; i < block->U->size[0]; i++) {
    Cell c = cell_in(block, i, j);
    double W[FIELDS] = {0}, G[FIELDS];
    for (int d = 0; d < v->dim; d++) {
      flux(p, d, &c, G);
      FOR_FIELDS (k, p) {
        double U = *field_at(block->U, k, i, j);
        double forwards = share_along(v, 1, U, G[k]) + dt * *rate_at(block, d, k, i, j);
        double backwards = share_along(v, -1, U, G[k]) + dt * *rate_at(block, d + v->dim, k, i, j);
        W[k] += forwards + backwards;
      }
    }
    FOR_FIELDS (k, p) *row_at(out, k, i) = is_solid_in(block, i, j) ? NAN : W[k];
  }
}

#ifndef AUX_REFLECTED
#define AUX_REFLECTED NONE, NONE
#endif

extern const RowKernel NAMES_IN_EACH_SET(MODEL);
extern const BgkKernel NAMES_IN_EACH_SET(SYMBOL(MODEL, bgk));

const Model SYMBOL(MODEL, model) = {
    .equation = &EQUATION,
    .aux_count = AUX,
    .cell_size = CELL_SIZE,
    .reflected = {REFLECTED},
    .aux_reflected = {AUX_REFLECTED},
#ifdef HAS_SAFEGUARD
    .has_safeguard = true,
#endif
#ifdef MAY_VANISH
    .may_vanish = true,
#endif
#ifdef HAS_FORCE
    .force = HAS_FORCE,
#else
    .bgk_kernels = BY_SET(SYMBOL(MODEL, bgk)),
#endif
    .face_wave_scale = FACE_WAVE_SCALE,
    .conserved = conserved,
    .evaluate = evaluate,
    .make_rates = make_rates,
    .advance_row = advance_row,
    .kernels = BY_SET(MODEL),
};
