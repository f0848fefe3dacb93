// The fused kernel: the fluxes of face.h over whole rows, with the velocities summed in registers.
// It is compiled for each equation and instruction set, and each loop is inlined for each scheme.
#include <stddef.h>

#include "kinetic/generic/face.h"
#include "kinetic/generic/tally.h"

// A flux is stored as the cell on the left of the face sees it. With a force, the normal momentum
// that the cell on the right sees follows.
#ifdef HAS_FORCE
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
#ifdef MAY_VANISH
  if (is_void(&c[1], &c[2])) {
    FOR_EACH (k, FLUX_SIZE) f[k] = splat(0);
    return;
  }
#endif
  Face face = face_of(method, scheme, d, c);
  FOR_FIELDS (k, &method->physics)
    f[k] = total_flux(&method->velocities, face.state[k], face.flux[k], face.dissipation[k]);
#ifdef HAS_FORCE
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
  FOR_EACH (n, 4) rows[n] = (Row){cells[n].values, cells[0].stride};
  for (int i = from; i < to; i += LANES) {
    if (soon.values)
      FOR_FIELDS (k, &method.physics) __builtin_prefetch(soon.values + k * soon.stride + i, 0, 2);
    Cell c[4];
    FOR_EACH (n, 4) c[n] = load_cell(rows[n], i);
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

// From the forward Euler step W to the result of the stage.
INLINE void finish_stage(UNUSED const Physics *p, Stage stage, Row base_row, int i, Real *W) {
#ifdef MAY_VANISH
  constrain(p, W);
#endif
  Real base[FIELDS];
  load_values(base_row, i, FIELD_COUNT(p), base);
  FOR_FIELDS (k, p) W[k] = add_scaled(base[k], stage.theta, W[k] - base[k]);
}

// The x faces before the cells from i on.
INLINE void x_fluxes_at(const Method *method, Scheme scheme, const RowUpdate *rows, int i,
                        Real *f) {
  Cell c[4];
  FOR_EACH (n, 4) c[n] = load_cell(rows->cells, i + n - 2);
  fluxes_at(method, scheme, 0, c, f);
#ifdef TAKES_IMPOSED_FLUX
  for (int n = 0; n < rows->imposed_count; n++)
    f[0] = choose(same(lane_numbers(), splat(rows->imposed[n].face - i)),
                  splat(rows->imposed[n].flux), f[0]);
#endif
}

// The x fluxes never leave the registers: a pass takes its cells' left faces from the pass before.
INLINE void update_loop(Method method, Scheme scheme, Stage stage, RowUpdate rows, int from,
                        int to) {
  const Physics *p = &method.physics;
  const double ratio[] = {stage.dt / method.spacing[0], stage.dt / method.spacing[1]};
  Real left[FLUX_SIZE] = {0};
  for (int i = from - LANES; i < to; i += LANES) {
    Real next[FLUX_SIZE], W[FIELDS];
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

      FOR_FIELDS (k, p)
        W[k] += add_scaled(change[k], ratio[0],
                           left[SEEN_FROM_RIGHT(k, 0)] - shift_in(left[k], next[k]));
      if (rows.base.values) finish_stage(p, stage, rows.base, i, W);
      store_values(rows.out, i, FIELD_COUNT(p), W);
    }
    FOR_EACH (k, FLUX_COUNT(p)) left[k] = next[k];
  }
}

static void update(const Method *method, Stage stage, const RowUpdate *rows, int from, int to) {
#define LOOP(scheme) update_loop(*method, scheme, stage, *rows, from, to)
  WITH_CONSTANT_SCHEME(method);
#undef LOOP
}

static void finish(const Method *method, Stage stage, Row base, Row out, int from, int to) {
  const Physics physics = method->physics;
  for (int i = from; i < to; i += LANES) {
    Real W[FIELDS];
    load_values(out, i, FIELD_COUNT(&physics), W);
    finish_stage(&physics, stage, base, i, W);
    store_values(out, i, FIELD_COUNT(&physics), W);
  }
}

const RowKernel IN_THIS_SET(MODEL) = {INSTRUCTION_SET, LANES,  CELL_SIZE, FLUX_SIZE, make_cells,
                                      y_faces,         update, finish,    tally_row};
