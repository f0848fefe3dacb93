// The faces of a row, a register at a time: those after the cells from column i on, along d. The
// velocities are summed in registers.
#pragma once

#include "kinetic/generic/budget.h"
#include "kinetic/generic/shock.h"
#include "kinetic/generic/walls.h"

// A flux is kept as the cell before the face sees it. With a force, the normal momentum that the
// cell after it sees follows.
#ifdef HAS_FORCE
#define FLUX_COUNT(physics) (FIELDS + 1)
#define SEEN_FROM_AFTER(k, d) ((k) == 1 + (d) ? FIELDS : (k))
#else
#define FLUX_COUNT(physics) FIELD_COUNT(physics)
#define SEEN_FROM_AFTER(k, d) (k)
#endif

// What faces hand on to the next ones. Under es3 each cell is worked out once, with the face before
// it, so they also tell of the next face.
typedef struct {
  Real flux[FIELDS + 1];
  Real given[FIELDS], weight;
} Handover;

// What a loop keeps of all its faces.
typedef struct {
  Real safeguarded, shock_speed[2];
  Ledger ledger;
} Gathered;

// Along x, the face before lies one lane back.
INLINE Real handed_on(int d, Real last, Real now) { return d ? last : shift_out(last, now); }

// Cell n of the four that lie across the faces, or its neighbour so far along them.
INLINE Cell cell_across(const RowTask *task, int d, int i, int n, int along) {
  return d ? load_cell(task->cells[n], i + along) : load_cell(task->cells[1 + along], i + n - 1);
}

// Whether the cell on that side of each face is reported.
INLINE Mask is_own(const RowTask *task, int d, int i, int side) {
  return is_fluid_within(task->solid, i + (!d && side), d && side, task->own[d && side]);
}

// Faces with nothing on either side, or only solid cells.
INLINE bool is_idle(const RowTask *task, int d, UNUSED const Cell c[4], Mask buried) {
#ifdef MAY_VANISH
  if (is_void(&c[1], &c[2]) && !task->imposed[d]) return true;
#endif
  return task->solid.values && !task->imposed[d] && all(buried);
}

// Adds the dissipation of the two cells. No face has worked out the one before, if that is an image
// or lies below the first row.
INLINE void dissipate_by_cells(const Physics *p, const RowTask *task, int d, int i, const Cell c[4],
                               const Handover *last, Handover *now, Real weight, Real *dissipation,
                               Real *production) {
  const CellDissipation own = cell_dissipation(p, d, c + 1, (Real[]){weight, now->weight});
  Real given[FIELDS];
  FOR_FIELDS (k, p) {
    now->given[k] = own.at[1][k];
    given[k] = handed_on(d, last->given[k], now->given[k]);
  }
  Mask unseen = {0};
  if (task->is_below_first) unseen = ALL_LANES;
  if (task->solid.values) unseen |= is_solid_across(task->solid, d, i + !d, 1, 0);
  if ((task->is_below_first || task->solid.values) && any(unseen)) {
    const Real weights[] = {scheme_weight(p, ES3, d, &c[0], &c[1]), weight};
    const CellDissipation before = cell_dissipation(p, d, c, weights);
    FOR_FIELDS (k, p) given[k] = choose(unseen, before.at[1][k], given[k]);
  }
  FOR_FIELDS (k, p) dissipation[k] = given[k] + own.at[0][k];
  *production = own.production[0] + own.production[1];
}

#ifdef HAS_SHEAR
INLINE void damp_if_shocked(const Physics *p, const RowTask *task, int d, int i, const Cell c[4],
                            Face *face, Real *flux, Gathered *gathered) {
  Cell beside[2][2];
  FOR_EACH (side, 2) {
    FOR_EACH (n, 2) beside[side][n] = cell_across(task, d, i, 1 + n, 2 * side - 1);
    if (task->solid.values)
      mirror_along(p, d, task->solid, i + !d, 2 * side - 1, c + 1, beside[side]);
  }
  const Mask compressed = less(splat(0), excess_compression(d, c + 1, beside[0], beside[1]));
  if (!SELDOM(any(compressed) && any(compressed & less(splat(0), face->weight)))) return;
  Real added[FIELDS];
  const Real fastest = damp_across_shock(p, d, c + 1, beside[0], beside[1], face, added);
  FOR_FIELDS (k, p) flux[k] -= added[k];
  Real *most = &gathered->shock_speed[d];
  *most = choose(is_own(task, d, i, 1), larger(fastest, *most), *most);
}
#endif

INLINE Handover any_faces_after(const Method *method, Scheme scheme, const RowTask *task, int d,
                                int i, const Handover *last, bool is_calm, Gathered *gathered) {
  const Physics *p = &method->physics;
  const Row solid = task->solid;
  Handover now = {0};
  Cell c[4];
  FOR_EACH (n, 4) c[n] = cell_across(task, d, i, n, 0);
  Mask buried = {0};
  if (solid.values) {
    buried = is_solid_across(solid, d, i + !d, 1, 0) & is_solid_across(solid, d, i + !d, 2, 0);
    if (!all(buried)) mirror_across(p, d, solid, i + !d, c);
  }
  if (!is_calm && is_idle(task, d, c, buried)) return now;

  if (scheme == ES3) now.weight = scheme_weight(p, scheme, d, &c[2], &c[3]);
  const bool is_handed = scheme == ES3 && !solid.values && !task->is_below_first;
  const Real weight = is_handed ? handed_on(d, last->weight, now.weight)
                                : scheme_weight(p, scheme, d, &c[1], &c[2]);
  Real by_cells[FIELDS] = {0}, production = splat(0);
  if (scheme == ES3)
    dissipate_by_cells(p, task, d, i, c, last, &now, weight, by_cells, &production);

  Face face = face_of(method, scheme, d, c, weight);
  if (scheme == ES3) {
    FOR_FIELDS (k, p) face.dissipation[k] = by_cells[k];
    face.production[1] = production;
  }
  if (is_shared(p, weight))
    accumulate(is_own(task, d, i, 1) & is_safeguarded(p, weight, &c[1], &c[2]),
               &gathered->safeguarded, splat(1));
  FOR_FIELDS (k, p)
    now.flux[k] = total_flux(&method->velocities, face.state[k], face.flux[k], face.dissipation[k]);
#ifdef HAS_SHEAR
  if (!is_calm && damps_across_shocks(method, scheme))
    damp_if_shocked(p, task, d, i, c, &face, now.flux, gathered);
#endif
#ifdef HAS_FORCE
  now.flux[FIELDS] = now.flux[1 + d] + face.push[1];
  now.flux[1 + d] += face.push[0];
#endif
  if (task->imposed[d]) {
    const Real imposed = load(task->imposed[d] + i);
    impose_flux(same(imposed, imposed), imposed, &face);
    now.flux[0] = choose(same(imposed, imposed), imposed, now.flux[0]);
  }
  if (task->budget) {
    const Mask inside[] = {is_own(task, d, i, 0), is_own(task, d, i, 1)};
    enter_face(method, d, c + 1, &face, inside, &gathered->ledger);
    enter_crossing(method, d, c + 1, &face, inside, &gathered->ledger);
  }
  if (solid.values) {
    FOR_EACH (k, FLUX_COUNT(p)) now.flux[k] = choose(buried, splat(0), now.flux[k]);
    FOR_FIELDS (k, p) now.given[k] = choose(buried, splat(0), now.given[k]);
    now.weight = choose(buried, splat(0), now.weight);
  }
  return now;
}

// Whether the faces need neither the safeguard nor damping across a shock, in any lane.
INLINE bool are_calm(UNUSED const Method *method, UNUSED Scheme scheme, const RowTask *task, int d,
                     int i, UNUSED const Handover *last) {
  UNUSED Cell c[4], beside[2][2];
  FOR_EACH (n, 4) c[n] = cell_across(task, d, i, n, 0);
  FOR_EACH (side, 2)
    FOR_EACH (n, 2) beside[side][n] = cell_across(task, d, i, 1 + n, 2 * side - 1);
  Mask calm = ALL_LANES;
#ifdef HAS_SAFEGUARD
  const Physics *p = &method->physics;
  const int wide = has_fourth_order_core(scheme);
  if (scheme == ES3 && is_shared(p, handed_on(d, last->weight, splat(1)))) return false;
  if (p->safeguard && scheme == ES3) calm = is_smooth(p, d, &c[2], &c[3]);
  if (p->safeguard && scheme != ES3)
    FOR_EACH (n, 1 + 2 * wide) calm &= is_smooth(p, d, &c[1 - wide + n], &c[2 - wide + n]);
#endif
#ifdef HAS_SHEAR
  if (damps_across_shocks(method, scheme))
    calm &= less(excess_compression(d, c + 1, beside[0], beside[1]), splat(0));
#endif
  return all(calm);
}

// Calm faces get the same bits either way, but sooner by code that holds nothing else.
INLINE Handover faces_after(const Method *method, Scheme scheme, const RowTask *task, int d, int i,
                            const Handover *last, Gathered *gathered) {
  if (SELDOM(task->solid.values || task->is_below_first ||
             !are_calm(method, scheme, task, d, i, last)))
    return any_faces_after(method, scheme, task, d, i, last, false, gathered);
  Method unguarded = *method;
  unguarded.physics.safeguard = false;
  return any_faces_after(&unguarded, scheme, task, d, i, last, true, gathered);
}
