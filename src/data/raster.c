// Rank 0 reads the part of a raster under the domain in blocks of rows, and broadcasts them. A rank
// works out each of its rows as the raster's rows for it pass, so it needs memory for one block.
#include "data/raster.h"

#include <float.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "common/memory.h"
#include "data/number.h"
#include "data/raster_format.h"

enum { BLOCK_VALUES = 1 << 17 };

// The raster's cells that a point of the mesh needs along one axis, as indices in the file's order.
// They are a single one if the points coincide, so that a neighbour of no weight may be missing.
typedef struct {
  int first, last;
  double weight;   // of the last, in an interpolation
  double from, to; // the mesh's cell, for a mean, in cells from the raster's first edge
} Stencil;

typedef struct {
  double sum, area, missing_area;
} Mean;

typedef struct {
  const RasterFile *file;
  const Mesh *mesh;
  const int *start, *size;
  double *values;
  ptrdiff_t stride;
  Raster raster; // on rank 0
  RasterGrid grid;
  Window window;    // all that is read
  Stencil *columns; // for this rank's cells along x
  Mean *means;      // of the row in hand, over the raster's rows before `next_row`
  double *block;    // the last row of the block before, then the rows from `first_row` on
  int first_row, next_row, rows_done;
  double least, most, missing_count; // of what rank 0 has read
} Sampler;

static bool covers(const RasterGrid *grid, int d, double low, double high) {
  double slack = EXTENT_SLACK * grid->step[d];
  return low >= grid->low[d] - slack && high <= high_edge(grid, d) + slack;
}

static Status check_extent(const char *path, const RasterGrid *grid, const Mesh *mesh) {
  if (mesh->dim == 1 && grid->count[1] > 1)
    return FAIL(BAD_INPUT, "%s has %d rows, but a domain without y takes a raster of one row", path,
                grid->count[1]);
  // A frame of this mesh has its cells around the points, wherever the offset puts those.
  RasterGrid frame = grid_of_mesh(mesh);
  for (int d = 0; d < mesh->dim && !grid->is_mesh; d++)
    if (!covers(grid, d, mesh->low[d], mesh->high[d]) &&
        !covers(grid, d, frame.low[d], high_edge(&frame, d)))
      return FAIL(BAD_INPUT,
                  "%s is too small: it covers %c from %.10g to %.10g, and the domain from %.10g "
                  "to %.10g",
                  path, d ? 'y' : 'x', grid->low[d], high_edge(grid, d), mesh->low[d],
                  mesh->high[d]);
  return OK;
}

// A place in cells, made whole where only round-off keeps it from being so.
static double snap(const RasterGrid *grid, int d, double place) {
  double magnitude = fmax(fabs(grid->low[d]), fabs(high_edge(grid, d)));
  bool is_whole = fabs(place - round(place)) <= 16 * DBL_EPSILON * magnitude / grid->step[d];
  return is_whole ? round(place) : place;
}

static Stencil stencil_at(const Sampler *sampler, int d, int index) {
  const RasterGrid *grid = &sampler->grid;
  int count = grid->count[d];
  bool descends = grid->descending[d];
  double centre = (mesh_point(sampler->mesh, d, index) - grid->low[d]) / grid->step[d];
  if (!grid->is_mesh && d < sampler->mesh->dim && sampler->file->resampling == MEAN) {
    double half = mesh_spacing(sampler->mesh, d) / grid->step[d] / 2;
    double low = snap(grid, d, centre - half), high = snap(grid, d, centre + half);
    double from = fmax(descends ? count - high : low, 0);
    double to = fmin(descends ? count - low : high, count);
    if (from < to) return (Stencil){(int)floor(from), (int)ceil(to) - 1, 0, from, to};
  }
  double place = grid->is_mesh                           ? index
                 : sampler->file->resampling == BILINEAR ? snap(grid, d, centre - 0.5)
                                                         : floor(snap(grid, d, centre));
  place = fmin(fmax(descends ? count - 1 - place : place, 0), count - 1);
  return (Stencil){(int)floor(place), (int)ceil(place), place - floor(place), place, place + 1};
}

// All the cells under the domain, so that damage there is found whatever the mesh's size.
static Window window_under_mesh(const Sampler *sampler) {
  Window window;
  for (int d = 0; d < 2; d++) {
    Stencil one = stencil_at(sampler, d, -1),
            other = stencil_at(sampler, d, sampler->mesh->cells[d]);
    window.start[d] = min_int(one.first, other.first);
    window.size[d] = max_int(one.last, other.last) + 1 - window.start[d];
  }
  return window;
}

static double *block_at(const Sampler *sampler, int column, int row) {
  return sampler->block + (ptrdiff_t)(row - sampler->first_row + 1) * sampler->window.size[0] +
         (column - sampler->window.start[0]);
}

// A state is carried on into the solid cells of its own grid, as far as the next point.
static double blend(const Sampler *s, double a, double b, double weight) {
  if (s->file->is_state && s->file->may_have_gaps && weight > 0 && isnan(a + b))
    return isnan(a) ? b : a;
  return weight > 0 ? a + weight * (b - a) : a;
}

static double interpolate(const Sampler *s, Stencil x, Stencil y) {
  return blend(s, blend(s, *block_at(s, x.first, y.first), *block_at(s, x.last, y.first), x.weight),
               blend(s, *block_at(s, x.first, y.last), *block_at(s, x.last, y.last), x.weight),
               y.weight);
}

static double covered_share(Stencil stencil, int cell) {
  return fmin(stencil.to, cell + 1) - fmax(stencil.from, cell);
}

static void add_to_means(const Sampler *sampler, Stencil y, int row) {
  double height = covered_share(y, row);
  for (int i = 0; i < sampler->size[0]; i++) {
    Stencil x = sampler->columns[i];
    Mean *mean = &sampler->means[i];
    for (int column = x.first; column <= x.last; column++) {
      double value = *block_at(sampler, column, row);
      double area =
          column == x.first || column == x.last ? height * covered_share(x, column) : height;
      *(isnan(value) ? &mean->missing_area : &mean->area) += area;
      if (!isnan(value)) mean->sum += area * value;
    }
  }
}

static double take_mean(Mean *mean) {
  double value = mean->area >= mean->missing_area ? mean->sum / mean->area : NAN;
  *mean = (Mean){0};
  return value;
}

static Status refuse_missing(const Sampler *s, Stencil y, int i, int j) {
  Stencil x = s->columns[i];
  char place[64] = "there";
  if (s->file->resampling != MEAN && !s->grid.is_mesh) {
    int row =
        isnan(*block_at(s, x.first, y.first) + *block_at(s, x.last, y.first)) ? y.first : y.last;
    int column = isnan(*block_at(s, x.first, row)) ? x.first : x.last;
    snprintf(place, sizeof place, "in row %d, column %d", row + 1, column + 1);
  }
  return FAIL(BAD_INPUT,
              "%s has no value %s, which the point x = %.10g, y = %.10g needs: shrink the domain, "
              "or give missing cells a value with 'fill'; the terrain's may be 'fill: solid'",
              s->file->path, place, mesh_point(s->mesh, 0, s->start[0] + i),
              mesh_point(s->mesh, 1, s->start[1] + j));
}

// Finishes those of this rank's rows that need no raster row from `end_row` on.
static Status sample_block(Sampler *s, int end_row) {
  bool takes_means = s->file->resampling == MEAN;
  for (; s->rows_done < s->size[1]; s->rows_done++, s->next_row = 0) {
    int j = s->grid.descending[1] ? s->size[1] - 1 - s->rows_done : s->rows_done;
    Stencil y = stencil_at(s, 1, s->start[1] + j);
    s->next_row = max_int(s->next_row, y.first);
    while (takes_means && s->next_row < min_int(y.last + 1, end_row))
      add_to_means(s, y, s->next_row++);
    if (y.last >= end_row) break;
    for (int i = 0; i < s->size[0]; i++) {
      double value = takes_means ? take_mean(&s->means[i]) : interpolate(s, s->columns[i], y);
      if (isnan(value) && !s->file->keeps_missing && !s->file->may_have_gaps)
        return refuse_missing(s, y, i, j);
      s->values[j * s->stride + i] = value;
    }
  }
  return OK;
}

static Status read_block(Sampler *s, Window block, double *values) {
  const RasterFile *file = s->file;
  TRY(s->raster.format->read(s->raster.reader, block, values));
  double scale = file->scale ? file->scale : 1;
  double fill = isnan(file->fill) && s->raster.is_polygons && !file->keeps_missing ? 0 : file->fill;
  double least = s->least, most = s->most;
  for (double *value = values, *end = values + window_cells(block); value < end; value++) {
    if (file->is_state ? isfinite(*value) : is_value(*value)) {
      least = *value < least ? *value : least;
      most = *value > most ? *value : most;
      *value *= scale;
    } else {
      s->missing_count++;
      *value = fill;
    }
  }
  s->least = least;
  s->most = most;
  return OK;
}

// The least or the greatest value, if it looks like a mark for no data; or else 0. Above zero only
// the limits of 16 bits count, since a wall of 9999 is often meant.
static double undeclared_mark(const Sampler *s) {
  if (s->least <= -999 && is_customary_no_data(s->least) && s->most > s->least / 3) return s->least;
  bool is_greatest_integer = s->most == INT16_MAX || s->most == UINT16_MAX;
  return is_greatest_integer && s->least < s->most / 3 ? s->most : 0;
}

static Status finish_reading(const Sampler *s) {
  const RasterFile *file = s->file;
  FileReport *report = s->raster.report;
  if (s->raster.format->read_to_end) TRY(s->raster.format->read_to_end(s->raster.reader));
  double scale = file->scale ? file->scale : 1, cells = (double)window_cells(s->window);
  if (s->missing_count < cells)
    report_append(report, "; values from %g to %g", fmin(scale * s->least, scale * s->most),
                  fmax(scale * s->least, scale * s->most));
  if (file->scale) report_append(report, ", scaled by %.10g", file->scale);
  if (s->raster.is_polygons)
    report_append(report, "; they cover %.0f cells", cells - s->missing_count);
  else if (s->missing_count > 0)
    report_append(report, "; %.0f cells missing", s->missing_count);
  if (s->missing_count == cells)
    report_doubt(report, "%s gives no cell of the domain a value", file->path);
  else if (undeclared_mark(s) != 0)
    report_doubt(report,
                 "%s holds %g, which looks like a mark for missing data, but is not declared as "
                 "one, and is used as a value: declare it, as with gdal_translate -a_nodata",
                 file->path, undeclared_mark(s));
  return OK;
}

static Status prepare(Sampler *sampler, int block_rows) {
  TRY(ALLOCATE(sampler->block, (block_rows + 1) * sampler->window.size[0]));
  TRY(ALLOCATE(sampler->columns, sampler->size[0]));
  TRY(ALLOCATE(sampler->means, sampler->size[0]));
  for (int i = 0; i < sampler->size[0]; i++)
    sampler->columns[i] = stencil_at(sampler, 0, sampler->start[0] + i);
  return OK;
}

static Status sample(MPI_Comm comm, Sampler *s, FileReport *report) {
  TRY(ON_FIRST_RANK(comm, raster_open(s->file, s->mesh, report, &s->raster)));
  s->grid = s->raster.grid;
  TRY_MPI(MPI_Bcast(&s->grid, sizeof s->grid, MPI_BYTE, 0, comm));
  TRY(check_extent(s->file->path, &s->grid, s->mesh));
  Window block = s->window = window_under_mesh(s);
  int columns = block.size[0], end_row = block.start[1] + block.size[1];
  int block_rows = max_int(BLOCK_VALUES / columns, 1);
  TRY(agree(comm, prepare(s, block_rows)));
  for (; block.start[1] < end_row; block.start[1] += block_rows) {
    int row = s->first_row = block.start[1];
    int rows = block.size[1] = min_int(block_rows, end_row - row);
    double *values = block_at(s, block.start[0], row);
    TRY(ON_FIRST_RANK(comm, read_block(s, block, values)));
    TRY_MPI(MPI_Bcast(values, rows * columns, MPI_DOUBLE, 0, comm));
    TRY(agree(comm, sample_block(s, row + rows)));
    memcpy(s->block, values + (rows - 1) * columns, columns * sizeof(double));
  }
  TRY(ON_FIRST_RANK(comm, finish_reading(s)));
  TRY_MPI(MPI_Bcast(report, sizeof *report, MPI_BYTE, 0, comm));
  return OK;
}

Status raster_sample(MPI_Comm comm, const RasterFile *file, const Mesh *mesh, const int start[2],
                     const int size[2], double *values, ptrdiff_t stride, FileReport *report) {
  Sampler sampler = {file, mesh, start, size, values, stride, .least = INFINITY, .most = -INFINITY};
  *report = (FileReport){0};
  Status status = sample(comm, &sampler, report);
  raster_close(&sampler.raster);
  free(sampler.block);
  free(sampler.columns);
  free(sampler.means);
  return agree(comm, status);
}
