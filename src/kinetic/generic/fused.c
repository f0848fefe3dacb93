// The fused kernel: the fluxes of face.h over whole rows, with the velocities summed in registers.
// It is compiled for each equation and instruction set, and each loop is inlined for each scheme.
// Near solid cells, one more copy of each loop serves all schemes.
#include <stddef.h>

#include "kinetic/generic/shock.h"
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

// Under es3, a row of y fluxes goes on with what the cells above give to their upper faces.
enum { FLUX_ROW_SIZE = FLUX_SIZE + FIELDS };
INLINE Row given_upwards(Row fluxes) { return (Row){row_at(fluxes, FLUX_SIZE, 0), fluxes.stride}; }

#ifdef COMPACT_CODE
#define RETURN_WITH_CONSTANT_SCHEME(method) return LOOP((method)->scheme)
#else
#define SCHEME_CASE(constant, name)                                                                \
  case constant:                                                                                   \
    return LOOP(constant);
#define RETURN_WITH_CONSTANT_SCHEME(method)                                                        \
  switch ((method)->scheme) {                                                                      \
    SCHEMES(SCHEME_CASE)                                                                           \
  default: return (FaceReport){0};                                                                 \
  }
#endif

// What a loop over faces takes from one register of them to the next.
typedef struct {
  Real given[FIELDS];            // under es3, by the cells behind the faces
  Real safeguarded, shock_speed; // so far, in the columns from 0 to `counted`
  int counted;
  bool is_first; // near solid cells: nothing has been given yet
} Carried;

INLINE Mask is_counted(const Carried *carried, Row solid, int d, int i) {
  Real column = lane_numbers() + splat(i);
  Mask counted = less(splat(-1), column) & less(column, splat(carried->counted));
  return solid.values ? counted & ~is_solid_across(solid, d, i, 2, 0) : counted;
}

INLINE FaceReport report_of(const Method *method, int d, const Carried *carried) {
  double fastest = 0;
  FOR_EACH (l, LANES)
    if (lane(carried->shock_speed, l) > fastest) fastest = lane(carried->shock_speed, l);
  return (FaceReport){sum_of_lanes(carried->safeguarded),
                      fastest > 0 ? fastest / method->spacing[1 - d] : 0};
}

// Cell n of the four that lie across a face. The x faces are those of rows[1], and the y faces
// those above it.
INLINE Cell cell_across(const Row rows[4], int d, int i, int n) {
  return d ? load_cell(rows[n], i) : load_cell(rows[1], i + n - 2);
}

// An image has given nothing to the face before it, so its part is worked out here.
INLINE void give_from_images(const Physics *p, int d, const Cell c[4], Mask images, bool is_first,
                             Real *given) {
  if (is_first) images = ALL_LANES;
  if (!any(images)) return;
  const CellDissipation own = cell_dissipation(p, d, c);
  FOR_FIELDS (k, p) given[k] = choose(images, own.at[1][k], given[k]);
}

// The neighbours of the middle two along the face.
INLINE void cells_along(const Row rows[4], int d, int i, Cell before[2], Cell after[2]) {
  FOR_EACH (n, 2) {
    before[n] = d ? load_cell(rows[1 + n], i - 1) : load_cell(rows[0], i - 1 + n);
    after[n] = d ? load_cell(rows[1 + n], i + 1) : load_cell(rows[2], i - 1 + n);
  }
}

// The faces of the columns from i on. Under es3 each cell is worked out once, with the face before
// it, and what it gives to the face after it is carried there.
INLINE void face_fluxes(const Method *method, Scheme scheme, int d, const Row rows[4], Row solid,
                        int i, UNUSED bool may_cut_shock, Carried *carried, Real *f) {
  Real *given = carried->given;
  Cell c[4];
  FOR_EACH (n, 4) c[n] = cell_across(rows, d, i, n);
  Mask buried = {0};
  if (solid.values)
    buried = is_solid_across(solid, d, i, 1, 0) & is_solid_across(solid, d, i, 2, 0);
  bool is_idle = solid.values && all(buried);
  if (solid.values && !is_idle) mirror_across(&method->physics, d, solid, i, c);
#ifdef MAY_VANISH
  is_idle = is_idle || is_void(&c[1], &c[2]);
#endif
  if (is_idle) {
    FOR_EACH (k, FLUX_SIZE) f[k] = splat(0);
    FOR_EACH (k, FIELDS) given[k] = splat(0);
    return;
  }
  Face face = face_of(method, scheme, d, c);
  if (method->physics.safeguard && !is_whole(face.weight)) {
    Mask counts = is_counted(carried, solid, d, i) &
                  is_safeguarded(&method->physics, face.weight, &c[1], &c[2]);
    accumulate(counts, &carried->safeguarded, splat(1));
  }
  if (scheme == ES3) {
    const CellDissipation own = cell_dissipation(&method->physics, d, c + 1);
    FOR_FIELDS (k, &method->physics) given[k] = d ? given[k] : shift_out(given[k], own.at[1][k]);
    if (solid.values)
      give_from_images(&method->physics, d, c, is_solid_across(solid, d, i, 1, 0) & ~buried,
                       carried->is_first, given);
    FOR_FIELDS (k, &method->physics) {
      face.dissipation[k] = given[k] + own.at[0][k];
      given[k] = own.at[1][k];
    }
  }
#ifdef HAS_SHEAR
  if (may_cut_shock && damps_across_shocks(method, scheme)) {
    Cell before[2], after[2];
    cells_along(rows, d, i, before, after);
    if (solid.values) {
      mirror_along(&method->physics, d, solid, i, -1, c + 1, before);
      mirror_along(&method->physics, d, solid, i, 1, c + 1, after);
    }
    if (any(less(splat(0), face.weight * excess_compression(d, c + 1, before, after)))) {
      Real fastest = damp_across_shock(&method->physics, d, c + 1, before, after, &face);
      carried->shock_speed = choose(is_counted(carried, solid, d, i),
                                    larger(fastest, carried->shock_speed), carried->shock_speed);
    }
  }
#endif
  FOR_FIELDS (k, &method->physics)
    f[k] = total_flux(&method->velocities, face.state[k], face.flux[k], face.dissipation[k]);
#ifdef HAS_FORCE
  f[FIELDS] = f[1 + d] + face.push[1];
  f[1 + d] += face.push[0];
#endif
  if (solid.values)
    FOR_EACH (k, FLUX_COUNT(&method->physics)) f[k] = choose(buried, splat(0), f[k]);
}

// Whether those faces need neither the safeguard nor damping across a shock, in any lane.
INLINE bool is_plain(UNUSED const Method *method, UNUSED Scheme scheme, int d, const Row rows[4],
                     int i) {
  UNUSED Cell c[4], before[2], after[2];
  FOR_EACH (n, 4) c[n] = cell_across(rows, d, i, n);
  cells_along(rows, d, i, before, after);
  Mask plain = ALL_LANES;
#ifdef MAY_VANISH
  if (is_void(&c[1], &c[2])) return false;
#endif
#ifdef HAS_SAFEGUARD
  const int wide = has_fourth_order_core(scheme), count = 1 + 2 * wide + (scheme == ES3);
  if (method->physics.safeguard)
    FOR_EACH (n, count) plain &= is_smooth(&method->physics, d, &c[1 - wide + n], &c[2 - wide + n]);
#endif
#ifdef HAS_SHEAR
  if (damps_across_shocks(method, scheme))
    plain &= less(excess_compression(d, c + 1, before, after), splat(0));
#endif
  return all(plain);
}

// Plain faces get the same bits either way, but sooner by code that holds nothing else.
INLINE void fluxes_at(const Method *method, Scheme scheme, int d, const Row rows[4], Row solid,
                      int i, Carried *carried, Real *f) {
  if (!solid.values && __builtin_expect(is_plain(method, scheme, d, rows, i), true)) {
    Method unguarded = *method;
    unguarded.physics.safeguard = false;
    face_fluxes(&unguarded, scheme, d, rows, solid, i, false, carried, f);
  } else {
    face_fluxes(method, scheme, d, rows, solid, i, true, carried, f);
  }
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

static void make_primitives(const Method *method, Row U, Row aux, Row primitives, int from,
                            int to) {
  const Physics physics = method->physics;
  for (int i = from; i < to; i += LANES) {
    Real values[FIELDS];
    const Cell c = cell_at(&physics, U, aux, i);
    primitives_of(&physics, &c, values);
    store_values(primitives, i, FIELD_COUNT(&physics), values);
  }
}

// Stands in for the row of faces below the first.
static void start_upwards(const Physics *p, const Row cells[3], Row given, int from, int to) {
  for (int i = from; i < to; i += LANES) {
    const Cell c[] = {load_cell(cells[0], i), load_cell(cells[1], i), load_cell(cells[2], i)};
    const CellDissipation own = cell_dissipation(p, 1, c);
    store_values(given, i, FIELD_COUNT(p), own.at[1]);
  }
}

INLINE FaceReport y_face_loop(Method method, Scheme scheme, RowOfFaces rows, Row solid, int from,
                              int to) {
  UNUSED const Physics *p = &method.physics;
  FOR_EACH (n, 4) rows.cells[n].stride = rows.cells[0].stride;
  Carried carried = {.counted = rows.counted, .is_first = solid.values && !rows.below.values};
  if (carried.is_first) rows.below = rows.fluxes;
  rows.below.stride = rows.fluxes.stride;
  for (int i = from; i < to; i += LANES) {
    if (rows.soon.values)
      FOR_FIELDS (k, p) __builtin_prefetch(row_at(rows.soon, k, i), 0, 2);
    Real f[FLUX_SIZE];
    if (scheme == ES3) load_values(given_upwards(rows.below), i, FIELD_COUNT(p), carried.given);
    fluxes_at(&method, scheme, 1, rows.cells, solid, i, &carried, f);
    store_values(rows.fluxes, i, FLUX_COUNT(p), f);
    if (scheme == ES3) store_values(given_upwards(rows.fluxes), i, FIELD_COUNT(p), carried.given);
  }
  return report_of(&method, 1, &carried);
}

static __attribute__((noinline)) FaceReport
walled_y_faces(const Method *method, const RowOfFaces *rows, int from, int to) {
  if (!rows->solid.values) __builtin_unreachable();
  return y_face_loop(*method, method->scheme, *rows, rows->solid, from, to);
}

static FaceReport y_faces(const Method *method, const RowOfFaces *given, int from, int to) {
  if (given->solid.values) return walled_y_faces(method, given, from, to);
  RowOfFaces rows = *given;
  if (method->scheme == ES3 && !rows.below.values) {
    rows.below = rows.fluxes;
    start_upwards(&method->physics, rows.cells, given_upwards(rows.below), from, to);
  }
#define LOOP(scheme) y_face_loop(*method, scheme, rows, (Row){0}, from, to)
  RETURN_WITH_CONSTANT_SCHEME(method);
#undef LOOP
}

// From the forward Euler step W to the result of the stage.
INLINE void finish_stage(UNUSED const Physics *p, Stage stage, Row base_row, int i, Real *W) {
#ifdef MAY_VANISH
  constrain(p, W);
#endif
  Real base[FIELDS] = {0};
  load_values(base_row, i, FIELD_COUNT(p), base);
  FOR_FIELDS (k, p) W[k] = add_scaled(base[k], stage.theta, W[k] - base[k]);
}

// The x faces before the cells from i on.
INLINE void x_fluxes_at(const Method *method, Scheme scheme, const RowUpdate *rows, Row solid,
                        int i, Carried *carried, Real *f) {
  fluxes_at(method, scheme, 0, rows->cells, solid, i, carried, f);
  carried->is_first = false;
#ifdef TAKES_IMPOSED_FLUX
  for (int n = 0; n < rows->imposed_count; n++)
    f[0] = choose(same(lane_numbers(), splat(rows->imposed[n].face - i)),
                  splat(rows->imposed[n].flux), f[0]);
#endif
}

// What the cell before column i gives to the face between them, in every lane.
INLINE void start_rightwards(const Physics *p, Row cells, int i, Real *given) {
  const Cell c[] = {load_cell(cells, i - 2), load_cell(cells, i - 1), load_cell(cells, i)};
  const CellDissipation own = cell_dissipation(p, 0, c);
  FOR_FIELDS (k, p) given[k] = splat(lane(own.at[1][k], 0));
}

// The x fluxes never leave the registers: a pass takes its cells' left faces from the pass before.
INLINE FaceReport update_loop(Method method, Scheme scheme, Stage stage, RowUpdate rows, Row solid,
                              int from, int to) {
  const Physics *p = &method.physics;
  const double ratio[] = {stage.dt / method.spacing[0], stage.dt / method.spacing[1]};
  FOR_EACH (n, 4) rows.cells[n].stride = rows.cells[0].stride;
  Real left[FLUX_SIZE] = {0};
  Carried carried = {.counted = rows.counted, .is_first = true};
  if (scheme == ES3 && !solid.values) start_rightwards(p, rows.cells[1], from, carried.given);
  for (int i = from - LANES; i < to; i += LANES) {
    Real next[FLUX_SIZE], W[FIELDS];
    x_fluxes_at(&method, scheme, &rows, solid, i + LANES, &carried, next);
#ifdef TAKES_IMPOSED_FLUX
    if (rows.crossing) store(rows.crossing + i + LANES, next[0]);
#endif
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
  return report_of(&method, 0, &carried);
}

static __attribute__((noinline)) FaceReport walled_update(const Method *method, Stage stage,
                                                          const RowUpdate *rows, int from, int to) {
  if (!rows->solid.values) __builtin_unreachable();
  return update_loop(*method, method->scheme, stage, *rows, rows->solid, from, to);
}

static FaceReport update(const Method *method, Stage stage, const RowUpdate *rows, int from,
                         int to) {
  if (rows->solid.values) return walled_update(method, stage, rows, from, to);
#define LOOP(scheme) update_loop(*method, scheme, stage, *rows, (Row){0}, from, to)
  RETURN_WITH_CONSTANT_SCHEME(method);
#undef LOOP
}

static void finish(const Method *method, Stage stage, Row base, Row out, int from, int to) {
  const Physics physics = method->physics;
  for (int i = from; i < to; i += LANES) {
    Real W[FIELDS] = {0};
    load_values(out, i, FIELD_COUNT(&physics), W);
    finish_stage(&physics, stage, base, i, W);
    store_values(out, i, FIELD_COUNT(&physics), W);
  }
}

const RowKernel IN_THIS_SET(MODEL) = {INSTRUCTION_SET, LANES,           CELL_SIZE, FLUX_ROW_SIZE,
                                      make_cells,      make_primitives, y_faces,   update,
                                      finish,          tally_row};
