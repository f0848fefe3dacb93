#include "common/memory.h"
#include "solver/internal.h"

#define SETS_OF(awake)                                                                             \
  {                                                                                                \
    &(awake)->made, &(awake)->drawn, &(awake)->near, &(awake)->spare, &(awake)->fluid,             \
        &(awake)->halo.sent                                                                        \
  }

Status awake_create(Solver *s) {
  TRY(ALLOCATE(s->awake, 1));
  CellSet *sets[] = SETS_OF(s->awake);
  for (int n = 0; n < LENGTH(sets); n++) TRY(set_create(s->grid.size, sets[n]));
  wake_all(s);
  return OK;
}

void awake_destroy(Awake *awake) {
  if (!awake) return;
  CellSet *sets[] = SETS_OF(awake);
  for (int n = 0; n < LENGTH(sets); n++) set_free(sets[n]);
  halo_destroy(&awake->halo.part);
  free(awake);
}

void wake_all(const Solver *s) {
  s->awake->is_whole = s->awake->halo.is_stale = true;
  s->awake->region = (Region){grid_reach(&s->grid, 0, 0), .rows = grid_reach(&s->grid, 1, 0)};
}

// In cells that fall asleep, the next state still holds an earlier one, or a step that failed.
static void put_to_sleep(const Solver *s, Range columns, int j) {
  FOR_GAPS (gap, &s->awake->made, j, columns)
    for (int k = 0; k < s->next.count; k++)
      memcpy(field_at(&s->next, k, gap.from, j), field_at(&s->state, k, gap.from, j),
             (gap.to - gap.from) * sizeof(double));
}

static Range hull(Range a, Range b) {
  return is_blank(a) ? b : (Range){min_int(a.from, b.from), max_int(a.to, b.to)};
}

// Among uniform cells the fluxes are not zero. Each stage carries them up from the row below its
// first, and the budget needs those above the block's last.
static void wake_end_rows(const Solver *s) {
  const Range columns = widened(grid_reach(&s->grid, 0, 0), HALO);
  for (int stage = 0; stage < MAX_STAGES; stage++)
    set_add(&s->awake->made, columns, -1 - stage * REACH);
  set_add(&s->awake->made, columns, s->grid.size[1] - 1);
}

// Makes `spare` the cells that these stages can change.
static void find_awake_cells(const Solver *s, Sleepers sleepers, const Stages *stages) {
  const Awake *awake = s->awake;
  find_live_cells(s, sleepers, stages);
  if (awake->is_whole && s->model.may_vanish) find_fluid_cells(s, &awake->fluid);
  set_spread(&awake->spare, &awake->near, step_reach(sleepers), false);
}

Region foresee_region(const Solver *s) {
  const Awake *awake = s->awake;
  const Sleepers sleepers = sleepers_of(s);
  find_awake_cells(s, sleepers, &(Stages){.count = 1, .stages = {{1, 1, s->time, 1}}});
  return (Region){grid_reach(&s->grid, 0, 0), grid_reach(&s->grid, 1, 0), .made = &awake->spare};
}

static void find_region(const Solver *s, Sleepers sleepers, const Stages *stages) {
  Awake *awake = s->awake;
  const Range block = grid_reach(&s->grid, 0, 0);
  find_awake_cells(s, sleepers, stages);
  const CellSet earlier = awake->made;
  awake->made = awake->spare;
  awake->spare = earlier;
  if (sleepers == UNIFORM_CELLS && s->c.mesh.dim == 2) wake_end_rows(s);
  set_spread(&awake->drawn, &awake->made, REACH, true);
  Region region = {.made = &awake->made, .drawn = &awake->drawn};
  for (int j = 0; j < s->grid.size[1]; j++) {
    FOR_RUNS (run, awake->is_whole ? NULL : &earlier, j, block) put_to_sleep(s, run, j);
    FOR_RUNS (run, &awake->made, j, block) {
      region.columns = hull(region.columns, run);
      region.rows = hull(region.rows, (Range){j, j + 1});
    }
  }
  if (sleepers == UNIFORM_CELLS)
    region = (Region){block, {0, s->grid.size[1]}, region.made, region.drawn, true};
  awake->region = region;
  awake->is_whole = false;
}

// Solid cells alone do not move, so the region that they leave is found once.
void sweep_awake(const Solver *s, const Stages *stages, Tally *tally) {
  const Awake *awake = s->awake;
  const Sleepers sleepers = sleepers_of(s);
  if (all_are_awake(s))
    wake_all(s);
  else if (sleepers != SOLID_CELLS || awake->is_whole || solver_may_vanish(s))
    find_region(s, sleepers, stages);
  sweep_run(&s->sweep, stages, &awake->region, &s->state, &s->state, &s->next, tally);
  if (tally && sleepers == EMPTY_CELLS && set_exceeds(&awake->fluid, &awake->made))
    tally->least_positive = fmin(tally->least_positive, 0);
}
