// The fused kernel: the fluxes of face.h over whole rows, with the velocities summed in registers.
// It is compiled for each equation and instruction set, and each loop is inlined for each scheme.
#include <stddef.h>

#include "kinetic/generic/face.h"

// A flux is stored as the cell on the left of the face sees it. With a bed, the normal momentum
// that the cell on the right sees follows.
#ifdef HAS_BED
#define FLUX_COUNT(physics) (FIELDS + 1)
#define SEEN_FROM_RIGHT(k, d) ((k) == 1 + (d) ? FIELDS : (k))
#else
#define FLUX_COUNT(physics) FIELD_COUNT(physics)
#define SEEN_FROM_RIGHT(k, d) (k)
#endif
enum { FLUX_SIZE = FIELDS + 1 };

#ifdef COMPACT_CODE
#define WITH_CONSTANT_SCHEME(method) LOOP((method)->scheme)
#else
#define SCHEME_CASE(constant, name)                                                                \
  case constant:                                                                                   \
    LOOP(constant);                                                                                \
    break;
#define WITH_CONSTANT_SCHEME(method)                                                               \
  switch ((method)->scheme) {                                                                      \
    SCHEMES(SCHEME_CASE)                                                                           \
  default: break;                                                                                  \
  }
#endif

INLINE void fluxes_at(const Method *method, Scheme scheme, int d, const Cell c[4], Real *f) {
#ifdef HAS_BED
  if (is_dry_land(&c[1], &c[2])) {
    UNROLLED for (int k = 0; k < FLUX_SIZE; k++) f[k] = splat(0);
    return;
  }
#endif
  Face face = face_of(method, scheme, d, c);
  FOR_FIELDS (k, &method->physics)
    f[k] = total_flux(&method->velocities, face.state[k], face.flux[k], face.dissipation[k]);
#ifdef HAS_BED
  f[FIELDS] = f[1 + d] + face.push[1];
  f[1 + d] += face.push[0];
#endif
}

// The loops take their parameters by value, so that stores to the rows cannot alias them.
INLINE void cell_loop(Physics physics, int members, Row U, Row aux, Row cells, int from, int to) {
  for (int i = from; i < to; i += LANES) {
    CellMembers c = {.cell = cell_at(&physics, U, aux, i)};
    store_values(cells, i, members, c.members);
  }
}

static void make_cells(const Method *method, Row U, Row aux, Row cells, int from, int to) {
#ifdef FIRST_FOR_DISSIPATION
  if (!is_dissipative(method->scheme)) {
    int members = offsetof(Cell, FIRST_FOR_DISSIPATION) / sizeof(Real);
    cell_loop(method->physics, members, U, aux, cells, from, to);
    return;
  }
#endif
  cell_loop(method->physics, CELL_SIZE, U, aux, cells, from, to);
}

INLINE void y_face_loop(Method method, Scheme scheme, const Row cells[4], Row fluxes, Row soon,
                        int from, int to) {
  Row rows[4];
  UNROLLED for (int n = 0; n < 4; n++) rows[n] = (Row){cells[n].values, cells[0].stride};
  for (int i = from; i < to; i += LANES) {
    if (soon.values)
      FOR_FIELDS (k, &method.physics) __builtin_prefetch(soon.values + k * soon.stride + i, 0, 2);
    Cell c[4];
    UNROLLED for (int n = 0; n < 4; n++) c[n] = load_cell(rows[n], i);
    Real f[FLUX_SIZE];
    fluxes_at(&method, scheme, 1, c, f);
    store_values(fluxes, i, FLUX_COUNT(&method.physics), f);
  }
}

static void y_faces(const Method *method, const Row cells[4], Row fluxes, Row soon, int from,
                    int to) {
#define LOOP(scheme) y_face_loop(*method, scheme, cells, fluxes, soon, from, to)
  WITH_CONSTANT_SCHEME(method);
#undef LOOP
}

// The x faces before the cells from i on.
INLINE void x_fluxes_at(const Method *method, Scheme scheme, const RowUpdate *rows, int i,
                        Real *f) {
  Cell c[4];
  UNROLLED for (int n = 0; n < 4; n++) c[n] = load_cell(rows->cells, i + n - 2);
  fluxes_at(method, scheme, 0, c, f);
#ifdef HAS_BED
  for (int n = 0; n < rows->imposed_count; n++)
    f[0] = choose(same(lane_numbers(), splat(rows->imposed[n].face - i)),
                  splat(rows->imposed[n].mass_flux), f[0]);
#endif
}

// The x fluxes never leave the registers: a pass takes its cells' left faces from the pass before.
INLINE void update_loop(Method method, Scheme scheme, Stage stage, RowUpdate rows, int from,
                        int to) {
  const Physics *p = &method.physics;
  const double ratio[] = {stage.dt / method.spacing[0], stage.dt / method.spacing[1]};
  Real left[FLUX_SIZE] = {0};
  for (int i = from - LANES; i < to; i += LANES) {
    Real next[FLUX_SIZE], W[FIELDS], base[FIELDS], aux[MAX_AUX];
    x_fluxes_at(&method, scheme, &rows, i + LANES, next);
    if (i >= from) {
      // A sum that starts from +0 hides the sign of a zero flux, which a shortcut may change.
      Real change[FIELDS] = {0}, below[FLUX_SIZE], above[FLUX_SIZE];
      if (method.velocities.dim == 2) {
        load_values(rows.below, i, FLUX_COUNT(p), below);
        load_values(rows.above, i, FLUX_COUNT(p), above);
        FOR_FIELDS (k, p)
          change[k] = add_scaled(change[k], ratio[1], below[SEEN_FROM_RIGHT(k, 1)] - above[k]);
      }
      load_values(rows.in, i, FIELD_COUNT(p), W);
      load_values(rows.base, i, FIELD_COUNT(p), base);
      load_values(rows.aux, i, AUX, aux);
      FOR_FIELDS (k, p)
        W[k] += add_scaled(change[k], ratio[0],
                           left[SEEN_FROM_RIGHT(k, 0)] - shift_in(left[k], next[k]));
      finish_stage(p, stage, aux, base, W);
      store_values(rows.out, i, FIELD_COUNT(p), W);
    }
    UNROLLED for (int k = 0; k < FLUX_COUNT(p); k++) left[k] = next[k];
  }
}

static void update(const Method *method, Stage stage, const RowUpdate *rows, int from, int to) {
#define LOOP(scheme) update_loop(*method, scheme, stage, *rows, from, to)
  WITH_CONSTANT_SCHEME(method);
#undef LOOP
}

// ---- The diagnostics, while the row is still in cache. ----

typedef struct {
  Real conserved[FIELDS], entropy[3], change[3], absolute_change[3][2], speed, margin;
} LaneTally;

INLINE void entropies_of(const Physics *p, const Cell *c, Real *entropies) {
  entropies[0] = entropy(p, c);
  UNROLLED for (int d = 0; d < 2; d++) entropies[1 + d] = entropy_flux(p, d, c);
}

INLINE void accumulate(Mask inside, Real *sum, Real term) {
  *sum = choose(inside, *sum + term, *sum);
}

INLINE void tally_lanes(const Method *method, Row before, Row after, Row aux, int i, Mask inside,
                        LaneTally *t) {
  const Physics *p = &method->physics;
  Cell was = cell_at(p, before, aux, i), now = cell_at(p, after, aux, i);
  Real U[FIELDS], old[3], change[3];
  load_values(after, i, FIELD_COUNT(p), U);
  FOR_FIELDS (k, p) accumulate(inside, &t->conserved[k], U[k]);
  entropies_of(p, &was, old);
  entropies_of(p, &now, change);
  UNROLLED for (int n = 0; n < 3; n++) {
    accumulate(inside, &t->entropy[n], change[n]);
    change[n] -= old[n];
    accumulate(inside, &t->change[n], change[n]);
  }
  accumulate(inside, &t->absolute_change[0][0], absolute(change[0]));
  UNROLLED for (int d = 0; d < 2; d++) UNROLLED for (int back = 0; back < 2; back++) {
    Real H = share_along(&method->velocities, back ? -1 : 1, change[0], change[1 + d]);
    accumulate(inside, &t->absolute_change[1 + d][back], absolute(H));
  }
  t->speed = choose(inside, larger(t->speed, speed_of(method, &now)), t->speed);
  t->margin = choose(inside, smaller(t->margin, margin(p, &now)), t->margin);
}

INLINE double sum_of_lanes(Real a) {
  double sum = 0;
  UNROLLED for (int l = 0; l < LANES; l++) sum += lane(a, l);
  return sum;
}

static void tally_row(const Method *given, Row before, Row after, Row aux, int count,
                      Tally *tally) {
  const Method method = *given;
  LaneTally t = {.speed = splat(tally->speed), .margin = splat(tally->margin)};
  Real index = lane_numbers();
  for (int i = 0; i < count; i += LANES, index += LANES)
    tally_lanes(&method, before, after, aux, i, less(index, splat(count)), &t);

  Sums *sums = &tally->sums;
  const int dim = method.velocities.dim;
  FOR_FIELDS (k, &method.physics) sums->conserved[k] += sum_of_lanes(t.conserved[k]);
  UNROLLED for (int n = 0; n < 3; n++) {
    sums->entropy[n] += sum_of_lanes(t.entropy[n]);
    sums->change[n] += sum_of_lanes(t.change[n]);
  }
  sums->absolute_change[0] += sum_of_lanes(t.absolute_change[0][0]);
  UNROLLED for (int d = 0; d < 2; d++) UNROLLED for (int back = 0; back < 2; back++) {
    if (d < dim)
      sums->absolute_change[1 + d + back * dim] += sum_of_lanes(t.absolute_change[1 + d][back]);
  }
  UNROLLED for (int l = 0; l < LANES; l++) {
    if (lane(t.speed, l) > tally->speed) tally->speed = lane(t.speed, l);
    if (lane(t.margin, l) < tally->margin) tally->margin = lane(t.margin, l);
  }
}

#define QUOTE(word) #word
#define NAME_OF(word) QUOTE(word)

const RowKernel SYMBOL(MODEL, INSTRUCTION_SET) = {
    NAME_OF(INSTRUCTION_SET), LANES, CELL_SIZE, FLUX_SIZE, make_cells, y_faces, update, tally_row};
