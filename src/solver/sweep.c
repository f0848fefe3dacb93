// A stage needs two rows on either side of the row that it makes. So the stages can run two rows
// apart, up a strip of the block, each drawing its rows from the one before:
//
//     row j+4   state ──► stage 1
//     row j+2             stage 1 ──► stage 2
//     row j                           stage 2 ──► stage 3 ──► next state, diagnostics
//
// What passes between them stays in the L2 cache, and a step reads and writes each cell once. The
// earlier stages also make the cells of the halo that the later ones need, by the same instructions
// as their owner, so one exchange serves a step and the bits do not depend on the split.
#include "solver/sweep.h"

#include "solver/solver.h"

enum { RING = 4 };

typedef struct {
  Range columns, rows; // the cells that a stage makes
  int drawn, made;     // the next row of its input to draw, and of its output to make
  RowTask task;        // for that
} Progress;

// The kernel counts columns from the strip's first, at which all its rows start.
typedef struct {
  const Sweep *sweep;
  const Stages *stages;
  const Region *region;
  const Field *in, *base, *out;
  Range columns;
  Progress progress[MAX_STAGES];
} Strip;

Status sweep_allocate(Sweep *sweep) {
  for (int s = 0; s < MAX_STAGES; s++) {
    StageRows *rows = &sweep->rows[s];
    TRY(field_create(1, (int[]){STRIP, RING}, sweep->boundary->model->equation->count, &rows->in));
    TRY(field_create(1, (int[]){STRIP, RING}, sweep->kernel->cell_size, &rows->cells));
    TRY(field_create(1, (int[]){STRIP, 1}, sweep->kernel->face_size, &rows->faces));
  }
  return field_create(1, (int[]){STRIP, 1}, 2, &sweep->imposed);
}

void sweep_free(Sweep *sweep) {
  for (int s = 0; s < MAX_STAGES; s++) {
    field_free(&sweep->rows[s].in);
    field_free(&sweep->rows[s].cells);
    field_free(&sweep->rows[s].faces);
  }
  field_free(&sweep->imposed);
}

static Row ring_row(const Field *ring, int j) { return field_row(ring, 0, (unsigned)j % RING); }

static Row block_row(const Strip *strip, const Field *field, int j) {
  return field_row(field, strip->columns.from, j);
}

static Row input_row(const Strip *strip, int s, int j) {
  return s == 0 ? block_row(strip, strip->in, j) : ring_row(&strip->sweep->rows[s].in, j);
}

static Range in_strip(const Strip *strip, Range columns) {
  return shifted(columns, -strip->columns.from);
}

static void make_row(Strip *strip, int s);

// Both ghost rows of a stage's input are made when the first of them is drawn.
static void make_ghost_rows(Strip *strip, int s, int j, Range columns) {
  const Boundary *boundary = strip->sweep->boundary;
  const Progress *before = &strip->progress[s - 1];
  const Side side = j < before->rows.from ? SOUTH : NORTH;
  if (j != (side == SOUTH ? strip->progress[s].rows.from - REACH : before->rows.to)) return;
  Row inside[REACH], outside[REACH];
  for (int n = 0; n < REACH; n++) {
    int source = inwards_from(boundary->grid, side, n);
    while (before->made <= source) make_row(strip, s - 1);
    inside[n] = input_row(strip, s, source);
    outside[n] = input_row(strip, s, inwards_from(boundary->grid, side, -1 - n));
  }
  FOR_RUNS (run, strip->region->drawn, inwards_from(boundary->grid, side, -1), columns)
    boundary_fill_rows(boundary, strip->stages->sides[s], side, inside, outside,
                       strip->columns.from, run.from, run.to);
}

// The kernel fetches ahead only the columns that it makes, and the ends of a run lie beyond them.
static void fetch_ends(const Strip *strip, Range run, int j) {
  const Field *fields[] = {strip->in, strip->stages->aux[0]};
  for (int n = 0; n < 2; n++) {
    fetch_run(fields[n], fields[n]->count, (Range){run.from - GROUP, run.from + 2 * GROUP}, j);
    fetch_run(fields[n], fields[n]->count, (Range){run.to - 2 * GROUP, run.to + GROUP}, j);
  }
}

// Has the stage before make the next row of a stage's input, adds the ghost cells, and turns it all
// into cells. A row of ghost cells has none of its own at the domain's corners, and repeats its
// ends there.
static void draw_row(Strip *strip, int s) {
  const Sweep *sweep = strip->sweep;
  const Grid *grid = sweep->boundary->grid;
  Progress *progress = &strip->progress[s];
  const int j = progress->drawn++;
  const bool is_ghost =
      !grid->mesh.periodic[1] && (j < grid_edge(grid, SOUTH) || j > grid_edge(grid, NORTH));
  Range columns = widened(progress->columns, REACH);
  if (is_ghost) columns = overlap(columns, grid_reach(grid, 0, HALO));
  if (is_ghost && s > 0) make_ghost_rows(strip, s, j, columns);
  while (!is_ghost && s > 0 && strip->progress[s - 1].made <= j) make_row(strip, s - 1);
  FOR_RUNS (run, strip->region->drawn, j, columns) {
    const Row row = input_row(strip, s, j), cells = ring_row(&sweep->rows[s].cells, j);
    const Range at = in_strip(strip, run);
    if (s == 0 && strip->region->drawn) fetch_ends(strip, run, j + 2);
    if (!is_ghost && s > 0)
      boundary_fill_ends(sweep->boundary, strip->stages->sides[s], row, j, strip->columns.from,
                         run.from, run.to);
    sweep->kernel->cells(sweep->boundary->method, strip->stages->budget, row,
                         block_row(strip, strip->stages->aux[s], j), cells, at.from, at.to);
    if (is_ghost && run.from == columns.from && run.from == progress->columns.from)
      copy_column(cells, sweep->kernel->cell_size, at.from, at.from - 1);
    if (is_ghost && run.to == columns.to && run.to == progress->columns.to)
      copy_column(cells, sweep->kernel->cell_size, at.to - 1, at.to);
  }
}

// For the faces after a run of cells in row j along d, as a RowTask takes it. What a side imposes
// is the ghost cell's momentum, so its integral is exact.
static const double *imposed_fluxes(const Strip *strip, int s, int d, int j, Range run) {
  const Boundary *boundary = strip->sweep->boundary;
  const int momentum = boundary->model->equation->momentum + d, first = strip->columns.from;
  double *fluxes = NULL;
  for (Side side = 2 * d; side < 2 * (Side)d + 2; side++) {
    if (!boundary->sides[side].imposes) continue;
    const int ghost = inwards_from(boundary->grid, side, -1), before = ghost - (int)side % 2;
    if (!d && j < strip->progress[s].rows.from) continue;
    const Range faces =
        d ? run : overlap((Range){before, before + 1}, (Range){run.from - 1, run.to});
    for (int i = faces.from; i < faces.to && (!d || j == before); i++) {
      if (!boundary_imposes(boundary, side, d ? i : j)) continue;
      if (!fluxes) {
        fluxes = field_at(&strip->sweep->imposed, d, -first, 0);
        for (int n = (run.from & -GROUP) - !d * GROUP; n < run.to + GROUP; n++) fluxes[n] = NAN;
      }
      fluxes[i] = *row_at(input_row(strip, s, d ? ghost : j), momentum, (d ? i : ghost) - first);
    }
  }
  return fluxes ? fluxes + first : NULL;
}

// The first part of a run that one loop of the kernel can make: all near solid cells or none, and
// with a flux that a side imposes kept to a short part.
static Range first_part(const Strip *strip, int j, Range run, Row *mask) {
  const Boundary *boundary = strip->sweep->boundary;
  bool is_walled = false;
  if (boundary->solid->count > 0)
    run.to = solid_run_end(boundary->solid, j, run.from, run.to, &is_walled);
  *mask = is_walled ? block_row(strip, &boundary->solid->mask, j) : (Row){0};
  for (Side side = WEST; side <= EAST; side++) {
    const int cut = (grid_edge(boundary->grid, side) & -GROUP) + (side == WEST) * GROUP;
    if (boundary->sides[side].imposes && cut > run.from && cut < run.to) run.to = cut;
  }
  return run;
}

// Those of a run in row j that are not halo.
static Range own_columns(const Strip *strip, int j, Range run) {
  return in_range(strip->region->rows, j) ? in_strip(strip, overlap(run, strip->columns))
                                          : (Range){0};
}

// A strip meters the faces before its cells, and those above the block's last row.
static void meter_faces(const Strip *strip, Stage stage, const RowTask *task, int j, Range part) {
  const Solver *solver = strip->sweep->solver;
  for (int d = task->is_below_first; d < solver->c.mesh.dim; d++) {
    const Range own = own_columns(strip, j + (d && j + 1 < solver->grid.size[1]), part);
    if (!is_blank(own))
      meters_add_fluxes(solver, stage, d, j + d, strip->columns.from + own.from, own.to - own.from,
                        (d ? task->faces.values : task->crossing) + own.from);
  }
}

// Sets all of a task that goes with the row alone. Sources act between the fluxes and the end of
// the stage, which are otherwise one loop. The first stage and the last wait for memory.
static void aim_at_row(const Strip *strip, int s, int j, RowTask *task) {
  const Sweep *sweep = strip->sweep;
  const Range rows = strip->progress[s].rows;
  const bool is_last = s + 1 == strip->stages->count;
  for (int n = 0; n < 4; n++) task->cells[n] = ring_row(&sweep->rows[s].cells, j - 1 + n);
  task->in = input_row(strip, s, j);
  task->out = is_last ? block_row(strip, strip->out, j) : input_row(strip, s + 1, j);
  task->is_below_first = j < rows.from;
  if (sweep->sources->count == 0) task->base = block_row(strip, strip->base, j);
  if (j + 1 < rows.to && s == 0) {
    task->soon[0] = block_row(strip, strip->in, j + 1 + REACH);
    task->soon[1] = block_row(strip, strip->stages->aux[s], j + 1 + REACH);
  } else if (j + 1 < rows.to && is_last) {
    task->soon[0] = block_row(strip, strip->out, j + 1);
  }
}

static void make_run(const Strip *strip, int s, int j, Range run, RowTask *task) {
  const Sweep *sweep = strip->sweep;
  const Method *method = sweep->boundary->method;
  const Stage stage = strip->stages->stages[s];
  const BoundarySide *sides = sweep->boundary->sides;
  const bool imposes =
      sides[WEST].imposes || sides[EAST].imposes || sides[SOUTH].imposes || sides[NORTH].imposes;
  for (Range part; !is_blank(run); run.from = part.to) {
    part = first_part(strip, j, run, &task->solid);
    for (int n = 0; n < 2; n++) task->own[n] = own_columns(strip, j + n, part);
    for (int d = 0; d < 2 && imposes; d++) task->imposed[d] = imposed_fluxes(strip, s, d, j, part);
    task->budget = is_blank(task->own[0]) && is_blank(task->own[1]) ? NULL : strip->stages->budget;
    const Range at = in_strip(strip, part);
    add_report(&sweep->faces->report, sweep->kernel->advance(method, stage, task, at.from, at.to));
    if (task->crossing) meter_faces(strip, stage, task, j, part);
  }
}

static void add_sources(const Strip *strip, int s, int j, Range run, const RowTask *task) {
  const Sweep *sweep = strip->sweep;
  const Stage stage = strip->stages->stages[s];
  const Range at = in_strip(strip, run);
  SourceRow row = {sweep->solver, stage,    strip->columns.from, j, at.from & -sweep->kernel->lanes,
                   at.to,         task->in, .W = task->out};
  sources_apply(sweep->sources, &row, own_columns(strip, j, run), task->cells[1],
                strip->stages->budget);
  sweep->kernel->finish(sweep->boundary->method, stage, block_row(strip, strip->base, j), task->out,
                        at.from, at.to);
}

// The next stage reads some cells that sleep.
static void copy_margins(const Strip *strip, int s, int j) {
  const Range columns = strip->progress[s].columns;
  FOR_RUNS (run, strip->region->drawn, j, columns)
    FOR_GAPS (gap, strip->region->made, j, run) {
      const Row from = input_row(strip, s, j), to = input_row(strip, s + 1, j);
      const Range at = in_strip(strip, gap);
      for (int k = 0; k < strip->in->count; k++)
        for (int i = at.from & -GROUP; i < at.to; i += GROUP)
          memcpy(row_at(to, k, i), row_at(from, k, i), GROUP * sizeof(double));
    }
}

// Makes the faces above a stage's next row and, unless it is the row below the first, that row.
static void make_row(Strip *strip, int s) {
  Progress *progress = &strip->progress[s];
  const int j = progress->made++, ahead = (strip->sweep->boundary->grid->mesh.dim - 1) * REACH;
  while (progress->drawn <= j + ahead) draw_row(strip, s);
  if (s + 1 < strip->stages->count && j >= progress->rows.from) copy_margins(strip, s, j);
  if (is_blank(set_run(strip->region->made, j, progress->columns, true))) return;
  aim_at_row(strip, s, j, &progress->task);
  FOR_RUNS (run, strip->region->made, j, progress->columns) {
    make_run(strip, s, j, run, &progress->task);
    if (strip->sweep->sources->count > 0 && j >= progress->rows.from)
      add_sources(strip, s, j, run, &progress->task);
  }
}

static void tally_run(const Sweep *sweep, const Field *before, const Field *after, Range run, int j,
                      int times, OpenTally *open) {
  const Solid *solid = sweep->boundary->solid;
  bool is_walled = solid->count > 0;
  if (is_walled && solid_run_end(solid, j, run.from, run.to, &is_walled) < run.to) is_walled = true;
  sweep->kernel->tally(sweep->boundary->method, field_row(before, 0, j), field_row(after, 0, j),
                       field_row(sweep->boundary->aux, 0, j),
                       is_walled ? field_row(&solid->mask, 0, j) : (Row){0}, run, times, open);
}

// Cells that sleep side by side are alike, so the first stands for them all.
static void tally_row(const Strip *strip, int j, OpenTally *open) {
  const Region *region = strip->region;
  FOR_RUNS (run, region->made, j, strip->columns)
    tally_run(strip->sweep, strip->base, strip->out, run, j, 1, open);
  if (!region->tallies_sleepers) return;
  FOR_GAPS (gap, region->made, j, strip->columns)
    tally_run(strip->sweep, strip->base, strip->base, (Range){gap.from, gap.from + 1}, j,
              gap.to - gap.from, open);
}

// The faces below cells that wake further up are idle, and no row makes them.
static void start_stage(Strip *strip, int s) {
  const Grid *grid = strip->sweep->boundary->grid;
  const Meters *meters = &strip->sweep->solver->meters;
  const Field *faces = &strip->sweep->rows[s].faces;
  const int extra = (strip->stages->count - 1 - s) * REACH, planar = grid->mesh.dim == 2;
  Progress *progress = &strip->progress[s];
  *progress =
      (Progress){widened(strip->columns, extra), .rows = widened(strip->region->rows, extra)};
  progress->columns = overlap(progress->columns, grid_reach(grid, 0, HALO));
  progress->rows = overlap(progress->rows, grid_reach(grid, 1, HALO));
  progress->drawn = progress->rows.from - planar * REACH;
  progress->made = progress->rows.from - planar;
  progress->task.faces = field_row(faces, 0, 0);
  if (meters->count) progress->task.crossing = field_at(&meters->scratch, 0, 0, 0);
  if (strip->region->made) memset(faces->values, 0, faces->length * sizeof(double));
}

void sweep_run(const Sweep *sweep, const Stages *stages, const Region *region, const Field *in,
               const Field *base, const Field *out, Tally *tally) {
  const int last = stages->count - 1;
  OpenTally open = {0};
  for (int first = region->columns.from; first < region->columns.to; first += STRIP) {
    Strip strip = {sweep,
                   stages,
                   region,
                   in,
                   base,
                   out,
                   .columns = overlap((Range){first, first + STRIP}, region->columns)};
    for (int s = 0; s <= last; s++) start_stage(&strip, s);
    for (int j = strip.progress[last].made; j < region->rows.to; j++) {
      make_row(&strip, last);
      if (tally && j >= region->rows.from) tally_row(&strip, j, &open);
    }
  }
  if (tally) sweep->kernel->close_tally(sweep->boundary->method, &open, tally);
}

void sweep_tally(const Sweep *sweep, const Field *before, const Field *after, Tally *tally) {
  OpenTally open = {0};
  for (int j = 0; j < after->size[1]; j++)
    tally_run(sweep, before, after, (Range){0, after->size[0]}, j, 1, &open);
  sweep->kernel->close_tally(sweep->boundary->method, &open, tally);
}
