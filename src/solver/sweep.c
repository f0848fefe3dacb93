// A stage needs two rows on either side of the row that it makes. So the stages can run two rows
// apart, up a strip of the block, each drawing its rows from the one before:
//
//     row j+4   state ──► stage 1
//     row j+2             stage 1 ──► stage 2
//     row j                           stage 2 ──► stage 3 ──► next state, diagnostics
//
// What passes between them stays in the L2 cache, and a step reads and writes each cell once. The
// earlier stages also make the cells of the halo that the later ones need, by the same instructions
// as the rank that owns them, so one exchange serves a step and the bits do not depend on the
// split.
#include "solver/sweep.h"

#include "solver/solver.h"

enum { STRIP = 512, RING = 4 };

typedef struct {
  int from[2], to[2]; // the cells that a stage makes
  int drawn, made;    // the next row of its input to draw, and of its output to make
} Progress;

typedef struct {
  const Sweep *sweep;
  const Stages *stages;
  const Field *in, *base, *out;
  int first; // the strip's first column, at which all rows start
  int width;
  int rows[2]; // its first, and the one after its last
  Progress progress[MAX_STAGES];
} Strip;

Status sweep_allocate(Sweep *sweep) {
  int width = min_int(STRIP, sweep->boundary->grid->size[0]);
  for (int s = 0; s < MAX_STAGES; s++) {
    StageRows *rows = &sweep->rows[s];
    TRY(field_create(1, (int[]){width, RING}, sweep->boundary->model->equation->count, &rows->in));
    TRY(field_create(1, (int[]){width, RING}, sweep->kernel->cell_size, &rows->cells));
    TRY(field_create(1, (int[]){width, 2}, sweep->kernel->flux_size, &rows->fluxes));
  }
  return OK;
}

void sweep_free(Sweep *sweep) {
  for (int s = 0; s < MAX_STAGES; s++) {
    field_free(&sweep->rows[s].in);
    field_free(&sweep->rows[s].cells);
    field_free(&sweep->rows[s].fluxes);
  }
}

static Row ring_row(const Field *ring, int j) { return field_row(ring, 0, (unsigned)j % RING); }

static Row input_row(const Strip *strip, int s, int j) {
  return s == 0 ? field_row(strip->in, strip->first, j) : ring_row(&strip->sweep->rows[s].in, j);
}

// The kernel counts columns from the strip's first, and starts at a whole register.
static int kernel_from(const Strip *strip, int column) {
  return (column - strip->first) & -strip->sweep->kernel->lanes;
}

static bool makes_row(const Progress *progress, int j) {
  return j >= progress->from[1] && j < progress->to[1];
}

static void make_row(Strip *strip, int s);

// Has the stage before make row j of a stage's input, and adds the ghost cells.
static void complete_row(Strip *strip, int s, int j, int from, int to) {
  const Boundary *boundary = strip->sweep->boundary;
  const SideValues *values = strip->stages->sides[s];
  const Progress *before = &strip->progress[s - 1];
  const Row row = input_row(strip, s, j);
  if (makes_row(before, j)) {
    while (before->made <= j) make_row(strip, s - 1);
    boundary_fill_ends(boundary, values, row, j, strip->first, from, to);
    return;
  }
  // Both ghost rows are made when the first of them is drawn.
  const Side side = j < before->from[1] ? SOUTH : NORTH;
  if (j != (side == SOUTH ? strip->progress[s].from[1] - REACH : before->to[1])) return;
  Row inside[REACH], outside[REACH];
  for (int n = 0; n < REACH; n++) {
    int source = inwards_from(boundary->grid, side, n);
    while (before->made <= source) make_row(strip, s - 1);
    inside[n] = input_row(strip, s, source);
    outside[n] = input_row(strip, s, inwards_from(boundary->grid, side, -1 - n));
  }
  boundary_fill_rows(boundary, values, side, inside, outside, strip->first, from, to);
}

// Turns the next row of a stage's input into cells. A row of ghost cells has none of its own at the
// domain's corners, and repeats its ends there.
static void draw_row(Strip *strip, int s) {
  const Sweep *sweep = strip->sweep;
  Progress *progress = &strip->progress[s];
  const int j = progress->drawn++;
  int from = progress->from[0] - REACH, to = progress->to[0] + REACH, rows[] = {j, j + 1};
  grid_clip(sweep->boundary->grid, 1, &rows[0], &rows[1]);
  const bool is_ghost = rows[0] >= rows[1];
  if (is_ghost) grid_clip(sweep->boundary->grid, 0, &from, &to);
  Row row = input_row(strip, s, j), cells = ring_row(&sweep->rows[s].cells, j);
  if (s > 0) complete_row(strip, s, j, from, to);
  sweep->kernel->cells(sweep->boundary->method, row,
                       field_row(strip->stages->aux[s], strip->first, j), cells,
                       kernel_from(strip, from), to - strip->first);
  if (is_ghost) {
    if (from == progress->from[0])
      copy_column(cells, sweep->kernel->cell_size, from - strip->first, from - strip->first - 1);
    if (to == progress->to[0])
      copy_column(cells, sweep->kernel->cell_size, to - strip->first - 1, to - strip->first);
  }
}

// Where a side imposes the flux, that is the ghost cell's momentum, so its integral is exact.
static void impose_at_ends(const Strip *strip, const Progress *progress, int j, RowUpdate *rows) {
  const Boundary *boundary = strip->sweep->boundary;
  for (Side side = WEST; side <= EAST; side++) {
    int face = grid_edge(boundary->grid, side) + (side == EAST), ghost = face - (side == WEST);
    if (!boundary_imposes(boundary, side, j) || face < progress->from[0] || face > progress->to[0])
      continue;
    rows->imposed[rows->imposed_count].face = face - strip->first;
    rows->imposed[rows->imposed_count++].flux =
        *row_at(rows->in, boundary->model->equation->momentum, ghost - strip->first);
  }
}

static void impose_above(const Strip *strip, int s, int j, Row fluxes) {
  const Boundary *boundary = strip->sweep->boundary;
  const Progress *progress = &strip->progress[s];
  for (Side side = SOUTH; side <= NORTH; side++) {
    if (!boundary->sides[side].imposes || j + (side == SOUTH) != grid_edge(boundary->grid, side))
      continue;
    Row ghost = input_row(strip, s, j + (side == NORTH));
    for (int i = progress->from[0] - strip->first; i < progress->to[0] - strip->first; i++)
      if (boundary_imposes(boundary, side, strip->first + i))
        fluxes.values[i] = *row_at(ghost, boundary->model->equation->momentum + 1, i);
  }
}

// The first stage and the last are the ones that wait for memory.
static Row row_to_fetch(const Strip *strip, int s, int j) {
  if (j + 1 >= strip->progress[s].to[1]) return (Row){0};
  if (s == 0) return field_row(strip->in, strip->first, j + 1 + REACH);
  return s + 1 == strip->stages->count ? field_row(strip->out, strip->first, j + 1) : (Row){0};
}

// The strip's cells in row j that are not halo.
static int own_columns(const Strip *strip, int j) {
  return j >= strip->rows[0] && j < strip->rows[1] ? strip->width : 0;
}

// A strip meters the faces below its cells, and those above the block's last row.
static int metered_columns(const Strip *strip, int j) {
  return own_columns(strip, j - (j == strip->sweep->boundary->grid->size[1]));
}

// Where the run of columns from `from` on ends, for the faces along d. Gives the mask if they need
// it.
static int next_run(const Strip *strip, int d, int j, int from, int to, Row *mask) {
  const Solid *solid = strip->sweep->boundary->solid;
  if (solid->count == 0) return to;
  bool is_walled;
  int end = solid_run_end(solid, d, j, strip->first + from, strip->first + to, &is_walled);
  *mask = is_walled ? field_row(&solid->mask, strip->first, j) : (Row){0};
  return end - strip->first;
}

// Makes the fluxes above a stage's next row and, unless it is the row below the first, that row.
static void make_row(Strip *strip, int s) {
  const Sweep *sweep = strip->sweep;
  const StageRows *own = &sweep->rows[s];
  const bool planar = sweep->boundary->method->velocities.dim == 2;
  Progress *progress = &strip->progress[s];
  int j = progress->made++;
  int from = kernel_from(strip, progress->from[0]), to = progress->to[0] - strip->first;
  while (progress->drawn <= j + planar * REACH) draw_row(strip, s);

  const Stage stage = strip->stages->stages[s];
  const Meters *meters = &sweep->solver->meters;
  RowUpdate rows = {.crossing = meters->count ? field_at(&meters->scratch, 0, 0, 0) : NULL,
                    .below = field_row(&own->fluxes, 0, j & 1),
                    .above = field_row(&own->fluxes, 0, ~j & 1),
                    .counted = own_columns(strip, j)};
  for (int n = 0; n < 4; n++) rows.cells[n] = ring_row(&own->cells, j - 1 + n);
  if (planar) {
    RowOfFaces faces = {.below = makes_row(progress, j) ? rows.below : (Row){0},
                        .fluxes = rows.above,
                        .soon = row_to_fetch(strip, s, j),
                        .counted = own_columns(strip, j + 1)};
    memcpy(faces.cells, rows.cells, sizeof faces.cells);
    for (int start = from, end; start < to; start = end) {
      end = next_run(strip, 1, j, start, to, &faces.solid);
      add_report(&sweep->faces->report,
                 sweep->kernel->y_faces(sweep->boundary->method, &faces, start, end));
    }
    impose_above(strip, s, j, rows.above);
    if (meters->count)
      meters_add_fluxes(sweep->solver, stage, 1, j + 1, strip->first, metered_columns(strip, j + 1),
                        rows.above.values);
  }
  if (!makes_row(progress, j)) return;
  rows.in = input_row(strip, s, j);
  rows.out = s + 1 < strip->stages->count ? input_row(strip, s + 1, j)
                                          : field_row(strip->out, strip->first, j);
  impose_at_ends(strip, progress, j, &rows);

  // Sources act between the fluxes and the end of the stage, which are otherwise one loop.
  const Row base = field_row(strip->base, strip->first, j);
  if (sweep->sources->count == 0) rows.base = base;
  const int counted = rows.counted;
  for (int start = from, end; start < to; start = end) {
    end = next_run(strip, 0, j, start, to, &rows.solid);
    rows.counted = min_int(counted, end);
    add_report(&sweep->faces->report,
               sweep->kernel->update(sweep->boundary->method, stage, &rows, start, end));
  }
  if (meters->count)
    meters_add_fluxes(sweep->solver, stage, 0, j, strip->first, counted, rows.crossing);
  if (sweep->sources->count == 0) return;
  SourceRow row = {sweep->solver, stage, strip->first, j, from, to, rows.in, .W = rows.out};
  sources_apply(sweep->sources, row, counted);
  sweep->kernel->finish(sweep->boundary->method, stage, base, rows.out, from, to);
}

static void tally_row(const Sweep *sweep, const Field *before, const Field *after, int first,
                      int width, int j, Tally *tally) {
  const Solid *solid = sweep->boundary->solid;
  bool is_walled = solid->count > 0;
  if (is_walled && solid_run_end(solid, 0, j, first, first + width, &is_walled) < first + width)
    is_walled = true;
  sweep->kernel->tally(sweep->boundary->method, field_row(before, first, j),
                       field_row(after, first, j), field_row(sweep->boundary->aux, first, j),
                       is_walled ? field_row(&solid->mask, first, j) : (Row){0}, width, tally);
}

void sweep_run(const Sweep *sweep, const Stages *stages, Box box, const Field *in,
               const Field *base, const Field *out, Tally *tally) {
  const Grid *grid = sweep->boundary->grid;
  const int last = stages->count - 1, planar = grid->mesh.dim == 2;
  for (int first = box.from[0]; first < box.to[0]; first += STRIP) {
    int width = min_int(STRIP, box.to[0] - first);
    Strip strip = {sweep, stages, in, base, out, first, width, .rows = {box.from[1], box.to[1]}};
    for (int s = 0; s <= last; s++) {
      int extra = (last - s) * REACH;
      Progress *progress = &strip.progress[s];
      *progress = (Progress){.from = {first - extra, box.from[1] - extra},
                             .to = {first + width + extra, box.to[1] + extra}};
      for (int d = 0; d < 2; d++) grid_clip(grid, d, &progress->from[d], &progress->to[d]);
      progress->drawn = progress->from[1] - planar * REACH;
      progress->made = progress->from[1] - planar;
    }
    for (int j = box.from[1] - planar; j < box.to[1]; j++) {
      make_row(&strip, last);
      if (tally && j >= box.from[1]) tally_row(sweep, base, out, first, width, j, tally);
    }
  }
}

void sweep_tally(const Sweep *sweep, const Field *before, const Field *after, Tally *tally) {
  for (int j = 0; j < after->size[1]; j++)
    tally_row(sweep, before, after, 0, after->size[0], j, tally);
}
