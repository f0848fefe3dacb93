// Notices on cases of shallow water that run, but perhaps not as they were meant to.
#include "common/notice.h"
#include "equations/terrain.h"
#include "solver/solver.h"
#include "water/water.h"

// What the edge cells of a stretch hold at the start.
enum { CELLS, DRY_CELLS, MOVING_CELLS, HELD_CELLS, SURVEY_SIZE };

static Status survey(const Solver *s, Side side, const Stretch *stretch, int counts[SURVEY_SIZE]) {
  const Grid *grid = &s->grid;
  const Physics *p = &s->method.physics;
  const int d = (int)side / 2;
  for (int along = 0; along < side_length(grid, side); along++) {
    if (!is_open_cell_of(&s->boundary, side, stretch, along)) continue;
    double h = *side_at(grid, &s->state, 0, side, along, 0), c = sqrt(gravity(p) * h);
    double drop =
        *side_at(grid, &s->aux, BED, side, along, 0) - *side_at(grid, &s->aux, BED, side, along, 1);
    counts[CELLS]++;
    counts[DRY_CELLS] += h <= dry_depth(p);
    counts[MOVING_CELLS] += fabs(*side_at(grid, &s->state, 1 + d, side, along, 0)) > 1e-6 * c * h;
    counts[HELD_CELLS] +=
        h > dry_depth(p) && outflow_hold(drop, h) * c * s->c.t_end > 0.1 * s->method.spacing[d];
  }
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, counts, SURVEY_SIZE, MPI_INT, MPI_SUM, grid->comm));
  return OK;
}

static Status review_discharge(const Solver *s, Side side, const Stretch *stretch,
                               const int counts[SURVEY_SIZE]) {
  enum { TIMES = 1000 };
  if (counts[DRY_CELLS] == 0 || s->c.mesh.dim == 1) return OK;
  const double width = s->method.spacing[1 - side / 2];
  const int times = stretch->values[0]->varies_in_time ? TIMES + 1 : 1;
  double totals[TIMES + 1] = {0}, most = 0;
  for (int along = 0; along < side_length(&s->grid, side); along++)
    for (int n = 0; n < times && is_open_cell_of(&s->boundary, side, stretch, along); n++)
      totals[n] += width * boundary_value_at(&s->boundary, side, along, s->c.t_end * n / TIMES);
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, totals, times, MPI_DOUBLE, MPI_SUM, s->grid.comm));
  for (int n = 0; n < times; n++) most = fmax(most, totals[n]);
  if (most > 0)
    notice("boundary.%s: a discharge is per unit width, and enters along all %.6g m, of which %.6g "
           "m start dry. That is up to %.6g m³/s in all. For a river's total, use the kind inflow.",
           side_name(side), counts[CELLS] * width, counts[DRY_CELLS] * width, most);
  return OK;
}

// It tells of the value that is furthest from the level.
static Status review_wave(const Solver *s, Side side, const Stretch *stretch,
                          const int counts[SURVEY_SIZE]) {
  if (!s->c.initial_file || counts[DRY_CELLS] == counts[CELLS]) return OK;
  const BoundarySide *own = &s->boundary.sides[side];
  const double *constants = own->constants[stretch - own->list.stretches];
  const double level = constants[DEEPEST] + constants[ITS_BED];
  double most[2] = {0}; // above it, and below
  for (int along = 0; along < side_length(&s->grid, side); along++) {
    if (!is_open_cell_of(&s->boundary, side, stretch, along)) continue;
    const double rise = boundary_value_at(&s->boundary, side, along, 0) - level;
    most[rise < 0] = fmax(most[rise < 0], fabs(rise));
  }
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, most, 2, MPI_DOUBLE, MPI_MAX, s->grid.comm));
  const double wave = most[0] >= most[1] ? most[0] : -most[1];
  if (counts[MOVING_CELLS] > 0 || fabs(wave) > 1e-6 * constants[DEEPEST])
    notice("boundary.%s: a wave side takes the state in initial.file, with its level of %.4g, for "
           "the undisturbed water, so its value of %.4g is a wave of %+.4g. To go on with an "
           "earlier run, give -resume true and a later -t_end; to hold a level, use the kind "
           "surface.",
           side_name(side), level, level + wave, wave);
  return OK;
}

static Status review_stretch(const Solver *s, Side side, const Stretch *stretch) {
  const SideKind *kind = stretch->kind;
  if (kind != &DISCHARGE_SIDE && kind != &WAVE_SIDE && kind != &OUTFLOW_OVER_BED) return OK;
  int counts[SURVEY_SIZE] = {0};
  TRY(survey(s, side, stretch, counts));
  if (kind == &DISCHARGE_SIDE) return review_discharge(s, side, stretch, counts);
  if (kind == &WAVE_SIDE) return review_wave(s, side, stretch, counts);
  if (counts[HELD_CELLS] > 0)
    notice("boundary.%s: where the bed slopes, an outflow side keeps the water outside at its "
           "initial level, so it neither drains nor follows a flood. If that is meant, use the "
           "kind absorbing; to let a river out, normal or free.",
           side_name(side));
  return OK;
}

// In m/s any rain is far below 1e-3, and in mm/h hardly any.
static Status review_rain(const Solver *s, int n) {
  enum { TIMES = 50 };
  const Value *value = s->sources.of[n].values[0];
  double most = 0;
  for (int row = 0; row < value->table.count; row++) most = fmax(most, value->table.values[row]);
  for (int k = 0; k <= (value->varies_in_time ? TIMES : 0); k++)
    for (int j = 0; j < (value->varies_in_space ? s->grid.size[1] : 1) && most < 1e-3; j++) {
      SourceRow row = {s, {.time = s->c.t_end * k / TIMES}, .j = j, .to = s->grid.size[0]};
      source_sample(&s->sources, n, &row);
      for (int i = 0; i < row.to; i++) most = fmax(most, row.values[0][i]);
    }
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &most, 1, MPI_DOUBLE, MPI_MAX, s->grid.comm));
  if (most > 0 && most < 1e-3)
    notice("%s is in mm/h, but it is never above %.3g, which looks like m/s. If it is, multiply it "
           "by 3.6e6.",
           value->key, most);
  return OK;
}

// Water that is fed may start as a film, so it is judged at the end.
static Status review_depth(const Solver *s) {
  bool is_fed = s->boundary.is_driven;
  for (Side side = 0; side < SIDE_COUNT; side++)
    FOR_STRETCHES (stretch, s->c.sides[side]) is_fed |= stretch->kind->key != NULL;
  if (is_fed == (s->step == 0)) return OK;
  double deepest = 0, dry = dry_depth(&s->method.physics);
  FOR_CELLS (i, j, &s->state) deepest = fmax(deepest, *field_at(&s->state, 0, i, j));
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &deepest, 1, MPI_DOUBLE, MPI_MAX, s->grid.comm));
  if (deepest > 0 && deepest < 1e3 * dry)
    notice("the water is nowhere deeper than %.3g, and below dry_depth = %.3g it cannot move. Give "
           "a dry_depth of a millionth of the depth, or less.",
           deepest, dry);
  return OK;
}

Status review_water(const Solver *s) {
  for (Side side = 0; s->step == 0 && side < SIDE_COUNT; side++)
    FOR_STRETCHES (stretch, s->boundary.sides[side].list) TRY(review_stretch(s, side, stretch));
  for (int n = 0; s->step == 0 && n < s->sources.count; n++)
    if (s->sources.of[n].source == &RAIN || s->sources.of[n].source == &INFILTRATION)
      TRY(review_rain(s, n));
  return review_depth(s);
}
