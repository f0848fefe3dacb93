#include "solver/internal.h"

// So many cells are sent around those that are awake, so that a part lasts for many steps.
enum { MARGIN = 32 };

// Uniform regions are left out, as waves soon cross them.
static bool may_send_part(const Solver *s, const Field *state) {
  const Region *region = &s->awake->region;
  return state == &s->next && region->made && !region->tallies_sleepers &&
         size_of(s->grid.comm) > 1;
}

HaloNeed awake_halo_need(const Solver *s, const Field *state) {
  const AwakeHalo *halo = &s->awake->halo;
  if (!may_send_part(s, state)) return NEEDS_NO_PART;
  if (!halo->part) return NEEDS_NEW_PART;
  FOR_RIM (rim, j, &s->grid)
    FOR_RUNS (run, &s->awake->made, j, rim)
      if (!is_blank(set_run(&halo->sent, j, run, false))) return NEEDS_NEW_PART;
  return halo->is_stale ? NEEDS_THE_REST : NO_NEED;
}

static bool is_sent(const void *sent, int i, int j) {
  return !is_blank(set_run(sent, j, (Range){i, i + 1}, true));
}

static Status choose_part(const Solver *s, AwakeHalo *halo) {
  const Range columns = grid_reach(&s->grid, 0, 0), rows = grid_reach(&s->grid, 1, 0);
  set_clear(&halo->sent);
  FOR_RIM (rim, j, &s->grid)
    FOR_RUNS (run, &s->awake->made, j, rim)
      FOR_RANGE (near, overlap(widened((Range){j, j + 1}, MARGIN), rows))
        set_add(&halo->sent, overlap(widened(run, MARGIN), columns), near);
  return halo_create_part(&s->grid, s->state.count, s->halo, is_sent, &halo->sent, &halo->part);
}

// The last register of a row spills into the halo, where nothing may come to replace it.
static void undo_spills(const Solver *s) {
  const int end = s->grid.size[0];
  FOR_AWAKE_RUNS (run, j, s->awake)
    for (int k = 0; k < s->next.count && run.to == end; k++)
      memcpy(field_at(&s->next, k, end, j), field_at(&s->state, k, end, j), HALO * sizeof(double));
}

Status awake_halo_begin(const Solver *s, const Field *state) {
  Halo part = s->awake->halo.part;
  if (part && may_send_part(s, state)) undo_spills(s);
  return halo_begin(part ? part : s->halo, state);
}

// After a whole exchange, the halos of the two states differ only in the cells that were awake.
Status awake_halo_end(const Solver *s, const Field *state, HaloNeed greatest) {
  AwakeHalo *halo = &s->awake->halo;
  TRY(halo_end(halo->part ? halo->part : s->halo, state));
  if (halo->part && greatest >= NEEDS_THE_REST) TRY(halo_exchange(s->halo, state));
  halo->is_stale = false;
  if (greatest >= NEEDS_NEW_PART) halo_destroy(&halo->part);
  return greatest == NEEDS_NEW_PART ? choose_part(s, halo) : OK;
}
