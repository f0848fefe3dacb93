// The fused kernel: a stage of whole rows, in which no F_m is ever stored. It is compiled for each
// equation and instruction set, and its loop is inlined for each scheme. One more copy serves all
// schemes near solid cells, at imposed fluxes and for the budget.
#include <stddef.h>

#include "kinetic/generic/row_faces.h"
#include "kinetic/generic/tally.h"

// The loops take their parameters by value, so that stores to the rows cannot alias them.
INLINE void cell_loop(Physics physics, int members, Row U, Row aux, Row cells, int from, int to) {
  for (int i = from & -LANES; i < to; i += LANES) {
    CellMembers c = {.cell = cell_at(&physics, U, aux, i)};
    store_values(cells, i, members, c.members);
  }
}

static void make_cells(const Method *method, UNUSED bool whole, Row U, Row aux, Row cells, int from,
                       int to) {
#ifdef FIRST_FOR_DISSIPATION
  if (!whole && !is_dissipative(method->scheme)) {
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

// From the forward Euler step W to the result of the stage.
INLINE void finish_stage(UNUSED const Physics *p, Stage stage, Row base_row, int i, Real *W) {
#ifdef MAY_VANISH
  constrain(p, W);
#endif
  Real base[FIELDS] = {0};
  load_values(base_row, i, FIELD_COUNT(p), base);
  FOR_FIELDS (k, p) W[k] = add_scaled(base[k], stage.theta, W[k] - base[k]);
}

// A row of faces holds a Handover for each column.
enum {
  GIVEN = offsetof(Handover, given) / sizeof(Real),
  WEIGHT = offsetof(Handover, weight) / sizeof(Real),
  FACE_SIZE = sizeof(Handover) / sizeof(Real)
};

// Puts the y faces above in place of those below, and adds what the two change in the cells.
INLINE void cross_y_faces(const Method *method, Scheme scheme, const RowTask *task, double ratio,
                          int i, Real *change, Gathered *gathered) {
  UNUSED const Physics *p = &method->physics;
  const Row given = {row_at(task->faces, GIVEN, 0), task->faces.stride};
  double *weight = row_at(task->faces, WEIGHT, i);
  Handover below = {.weight = splat(1)};
  if (scheme == ES3) load_values(given, i, FIELD_COUNT(p), below.given);
  if (scheme == ES3 && p->safeguard) below.weight = load(weight);
  const Handover above = faces_after(method, scheme, task, 1, i, &below, gathered);
  load_values(task->faces, i, FLUX_COUNT(p), below.flux);
  FOR_FIELDS (k, p)
    change[k] = add_scaled(change[k], ratio, below.flux[SEEN_FROM_AFTER(k, 1)] - above.flux[k]);
  store_values(task->faces, i, FLUX_COUNT(p), above.flux);
  if (scheme == ES3) store_values(given, i, FIELD_COUNT(p), above.given);
  if (scheme == ES3 && p->safeguard) store(weight, above.weight);
}

INLINE void fetch_soon(UNUSED const Physics *p, const RowTask *task, int i) {
  if (task->soon[0].values)
    FOR_FIELDS (k, p) __builtin_prefetch(row_at(task->soon[0], k, i), 0, 2);
  if (AUX > 0 && task->soon[1].values)
    FOR_EACH (k, AUX) __builtin_prefetch(row_at(task->soon[1], k, i), 0, 2);
}

// The x fluxes never leave the registers: a pass takes the first of them from the pass before. So
// the loop starts early, under es3 by as many faces as that flux needs to have been handed on.
INLINE FaceReport advance_loop(Method method, Scheme scheme, Stage stage, RowTask task, int from,
                               int to) {
  const Physics *p = &method.physics;
  const double ratio[] = {stage.dt / method.spacing[0], stage.dt / method.spacing[1]};
  FOR_EACH (n, 4) task.cells[n].stride = task.faces.stride = STRIP_STRIDE;
  Gathered gathered;
  gathered.safeguarded = gathered.shock_speed[0] = gathered.shock_speed[1] = splat(0);
  if (task.budget) gathered.ledger = (Ledger){0};
  Handover last = {.weight = splat(1)};
  for (int i = (from - (scheme == ES3 ? 3 : 1)) & -LANES; i < to; i += LANES) {
    // A sum that starts from +0 hides the sign of a zero flux, which a shortcut may change.
    Real change[FIELDS] = {0}, W[FIELDS];
    const bool has_begun = i + LANES > from;
    fetch_soon(p, &task, i);
    if (has_begun && method.velocities.dim == 2)
      cross_y_faces(&method, scheme, &task, ratio[1], i, change, &gathered);
    if (task.is_below_first) continue;
    const Handover now = faces_after(&method, scheme, &task, 0, i, &last, &gathered);
    FOR_FIELDS (k, p) {
      const int seen = SEEN_FROM_AFTER(k, 0);
      change[k] =
          add_scaled(change[k], ratio[0], shift_out(last.flux[seen], now.flux[seen]) - now.flux[k]);
    }
    last = now;
#ifdef TAKES_IMPOSED_FLUX
    if (task.crossing) store(task.crossing + i + 1, now.flux[0]);
#endif
    if (!has_begun) continue;
    if (task.budget) {
      const Cell c = load_cell(task.cells[1], i);
      FOR_FIELDS (k, p) W[k] = change[k] * (1 / stage.dt);
      add_entropy_rates(p, &c, W, is_own(&task, 0, i, 0), gathered.ledger.rates);
    }
    load_values(task.in, i, FIELD_COUNT(p), W);
    FOR_FIELDS (k, p) W[k] += change[k];
    if (task.base.values) finish_stage(p, stage, task.base, i, W);
    store_values(task.out, i, FIELD_COUNT(p), W);
  }
  if (task.budget) post_ledger(&method, stage, &gathered.ledger, task.budget);
  FaceReport report = {sum_of_lanes(gathered.safeguarded), 0};
  FOR_EACH (d, 2)
    if (SELDOM(!is_nil(gathered.shock_speed[d])))
      add_report(&report,
                 (FaceReport){0, largest_lane(gathered.shock_speed[d]) / method.spacing[1 - d]});
  return report;
}

static __attribute__((noinline)) FaceReport
advance_in_general(const Method *method, Stage stage, const RowTask *task, int from, int to) {
  return advance_loop(*method, method->scheme, stage, *task, from, to);
}

#ifndef COMPACT_CODE
// The compiler drops all that serves the members which are cleared here.
INLINE RowTask plain(RowTask task) {
  task.is_below_first = false;
  task.solid.values = NULL;
  task.imposed[0] = task.imposed[1] = NULL;
  task.budget = NULL;
  return task;
}
#endif

static FaceReport advance(const Method *method, Stage stage, const RowTask *task, int from,
                          int to) {
#ifndef COMPACT_CODE
  const bool is_plain = !(task->is_below_first || task->solid.values || task->imposed[0] ||
                          task->imposed[1] || task->budget);
#define SCHEME_CASE(constant, name)                                                                \
  if (is_plain && method->scheme == (constant))                                                    \
    return advance_loop(*method, constant, stage, plain(*task), from, to);
  SCHEMES(SCHEME_CASE)
#endif
  return advance_in_general(method, stage, task, from, to);
}

static void finish(const Method *method, Stage stage, Row base, Row out, int from, int to) {
  const Physics physics = method->physics;
  for (int i = from & -LANES; i < to; i += LANES) {
    Real W[FIELDS] = {0};
    load_values(out, i, FIELD_COUNT(&physics), W);
    finish_stage(&physics, stage, base, i, W);
    store_values(out, i, FIELD_COUNT(&physics), W);
  }
}

static void add_entropy_changes(const Method *method, Row cells, Row before, Row after, Row solid,
                                Range columns, double changes[3]) {
  const Physics physics = method->physics;
  Real sums[3] = {0};
  for (int i = columns.from; i < columns.to; i += LANES) {
    const Cell c = load_cell(cells, i);
    Real change[FIELDS] = {0};
    FOR_FIELDS (k, &physics) change[k] = load(row_at(after, k, i)) - load(row_at(before, k, i));
    add_entropy_rates(&physics, &c, change, is_fluid_within(solid, i, 0, columns), sums);
  }
  FOR_EACH (n, 3) changes[n] += sum_of_lanes(sums[n]);
}

const RowKernel IN_THIS_SET(MODEL) = {.set = INSTRUCTION_SET,
                                      .lanes = LANES,
                                      .cell_size = CELL_SIZE,
                                      .face_size = FACE_SIZE,
                                      .cells = make_cells,
                                      .primitives = make_primitives,
                                      .advance = advance,
                                      .finish = finish,
                                      .add_entropy_changes = add_entropy_changes,
                                      .tally = tally_row,
                                      .close_tally = close_tally};
