// Rank 0 reads blocks of rows and broadcasts them. A rank interpolates each of its rows as soon as
// the two raster rows around it have arrived, so it needs memory for one block only.
#include "data/raster.h"

#include <float.h>
#include <string.h>

#include "common/memory.h"
#include "data/raster_format.h"

enum { BLOCK_VALUES = 1 << 17 };

// Of a cell. Headers round the cell size, so a raster made for a domain can fall a little short.
static const double EXTENT_SLACK = 0.01;

typedef struct {
  const RasterFile *file;
  RasterGrid grid;
  const RasterFormat *format; // with the reader, on rank 0 only
  void *reader;
} Raster;

static double high_edge(const RasterGrid *grid, int d) {
  return grid->low[d] + grid->count[d] * grid->step[d];
}

static Status open_raster(Raster *raster) {
  const RasterGrid *grid = &raster->grid;
  raster->format = is_hdf5_file(raster->file->path) ? &HDF5_RASTER : &ESRI_ASCII;
  TRY(raster->format->open(raster->file, &raster->grid, &raster->reader));
  for (int d = 0; d < 2; d++)
    if (!isfinite(high_edge(grid, d)) || grid->low[d] + grid->step[d] == grid->low[d])
      return FAIL(BAD_INPUT, "%s: cells of size %g from %c = %g make no grid", raster->file->path,
                  grid->step[d], "xy"[d], grid -> low[d]);
  return OK;
}

static Status close_raster(Raster *raster, Status so_far) {
  Status closing = raster->reader ? raster->format->close(raster->reader) : OK;
  return so_far != OK ? so_far : closing;
}

Status raster_mesh(const RasterFile *file, Mesh *mesh) {
  Raster raster = {.file = file};
  TRY(close_raster(&raster, open_raster(&raster)));
  mesh->dim = raster.grid.count[1] > 1 ? 2 : 1;
  for (int d = 0; d < 2; d++) {
    mesh->cells[d] = raster.grid.count[d];
    mesh->low[d] = d < mesh->dim ? raster.grid.low[d] : 0;
    mesh->high[d] = d < mesh->dim ? high_edge(&raster.grid, d) : 1;
  }
  return OK;
}

static bool covers(const RasterGrid *grid, int d, double low, double high) {
  double slack = EXTENT_SLACK * grid->step[d];
  return low >= grid->low[d] - slack && high <= high_edge(grid, d) + slack;
}

static Status check_extent(const Raster *raster, const Mesh *mesh) {
  const RasterGrid *grid = &raster->grid;
  if (mesh->dim == 1 && grid->count[1] > 1)
    return FAIL(BAD_INPUT, "%s has %d rows, but a domain without y takes a raster of one row",
                raster->file->path, grid->count[1]);
  for (int d = 0; d < mesh->dim; d++) {
    // A frame of this mesh has its cells around the points, wherever the offset puts those.
    double low = mesh->low[d], high = mesh->high[d];
    double shift = (mesh->offset - 0.5) * mesh_spacing(mesh, d);
    if (!covers(grid, d, low, high) && !covers(grid, d, low + shift, high + shift))
      return FAIL(BAD_INPUT,
                  "%s is too small: it covers %c from %.10g to %.10g, and the domain from %.10g "
                  "to %.10g",
                  raster->file->path, "xy"[d], grid -> low[d], high_edge(grid, d), low, high);
  }
  return OK;
}

// The raster points on either side of a mesh point, as indices in the file's order. They are the
// same one if the points coincide, so that a neighbour of no weight may be missing.
typedef struct {
  int first, second;
  double weight; // of the second
} Stencil;

static Stencil stencil_at(const RasterGrid *grid, const Mesh *mesh, int d, int index) {
  int last = grid->count[d] - 1;
  double place = (mesh_point(mesh, d, index) - grid->low[d]) / grid->step[d] - 0.5;
  double magnitude = fmax(fabs(grid->low[d]), fabs(high_edge(grid, d)));
  if (fabs(place - round(place)) <= 16 * DBL_EPSILON * magnitude / grid->step[d])
    place = round(place);
  place = fmin(fmax(grid->descending[d] ? last - place : place, 0), last);
  return (Stencil){(int)floor(place), (int)ceil(place), place - floor(place)};
}

static double blend(double a, double b, double weight) {
  return weight > 0 ? a + weight * (b - a) : a;
}

typedef struct {
  Raster raster;
  const Mesh *mesh;
  const int *start, *size;
  double *values;
  ptrdiff_t stride;
  Stencil *columns; // for this rank's cells along x
  double *block;    // the last row of the block before, then the rows from first_row on
  int first_row, rows_done;
} Sampler;

static double *block_row(const Sampler *sampler, int row) {
  return sampler->block + (ptrdiff_t)(row - sampler->first_row + 1) * sampler->raster.grid.count[0];
}

static Status refuse_missing(const Sampler *sampler, Stencil along_y, int i, int j) {
  Stencil along_x = sampler->columns[i];
  const double *first = block_row(sampler, along_y.first);
  int row = isnan(first[along_x.first] + first[along_x.second]) ? along_y.first : along_y.second;
  int column = isnan(block_row(sampler, row)[along_x.first]) ? along_x.first : along_x.second;
  return FAIL(BAD_INPUT,
              "%s has no value in row %d, column %d, which the point x = %.10g, y = %.10g needs: "
              "shrink the domain, or give a value for missing cells with 'fill'",
              sampler->raster.file->path, row + 1, column + 1,
              mesh_point(sampler->mesh, 0, sampler->start[0] + i),
              mesh_point(sampler->mesh, 1, sampler->start[1] + j));
}

// Interpolates those of this rank's rows that need no raster row from `end_row` on.
static Status sample_block(Sampler *sampler, int end_row) {
  const RasterGrid *grid = &sampler->raster.grid;
  for (; sampler->rows_done < sampler->size[1]; sampler->rows_done++) {
    int j = grid->descending[1] ? sampler->size[1] - 1 - sampler->rows_done : sampler->rows_done;
    Stencil y = stencil_at(grid, sampler->mesh, 1, sampler->start[1] + j);
    if (y.second >= end_row) break;
    const double *first = block_row(sampler, y.first), *second = block_row(sampler, y.second);
    for (int i = 0; i < sampler->size[0]; i++) {
      Stencil x = sampler->columns[i];
      double value = blend(blend(first[x.first], first[x.second], x.weight),
                           blend(second[x.first], second[x.second], x.weight), y.weight);
      if (isnan(value)) return refuse_missing(sampler, y, i, j);
      sampler->values[j * sampler->stride + i] = value;
    }
  }
  return OK;
}

static Status read_block(const Raster *raster, int first_row, int rows, double *values) {
  TRY(raster->format->read(raster->reader, first_row, rows, values));
  for (int i = 0; i < rows * raster->grid.count[0]; i++)
    if (isnan(values[i])) values[i] = raster->file->fill;
  return OK;
}

static Status prepare(Sampler *sampler, int block_rows) {
  const RasterGrid *grid = &sampler->raster.grid;
  TRY(check_extent(&sampler->raster, sampler->mesh));
  TRY(ALLOCATE(sampler->block, (block_rows + 1) * grid->count[0]));
  TRY(ALLOCATE(sampler->columns, sampler->size[0]));
  for (int i = 0; i < sampler->size[0]; i++)
    sampler->columns[i] = stencil_at(grid, sampler->mesh, 0, sampler->start[0] + i);
  return OK;
}

static Status sample(MPI_Comm comm, Sampler *sampler) {
  Raster *raster = &sampler->raster;
  TRY(ON_FIRST_RANK(comm, open_raster(raster)));
  TRY_MPI(MPI_Bcast(&raster->grid, sizeof raster->grid, MPI_BYTE, 0, comm));
  int columns = raster->grid.count[0], block_rows = max_int(BLOCK_VALUES / columns, 1);
  TRY(agree(comm, prepare(sampler, block_rows)));
  for (int row = 0; row < raster->grid.count[1]; row += block_rows) {
    int rows = min_int(block_rows, raster->grid.count[1] - row);
    sampler->first_row = row;
    TRY(ON_FIRST_RANK(comm, read_block(raster, row, rows, block_row(sampler, row))));
    TRY_MPI(MPI_Bcast(block_row(sampler, row), rows * columns, MPI_DOUBLE, 0, comm));
    TRY(agree(comm, sample_block(sampler, row + rows)));
    memcpy(sampler->block, block_row(sampler, row + rows - 1), columns * sizeof(double));
  }
  return OK;
}

Status raster_sample(MPI_Comm comm, const RasterFile *file, const Mesh *mesh, const int start[2],
                     const int size[2], double *values, ptrdiff_t stride) {
  Sampler sampler = {{.file = file}, mesh, start, size, values, .stride = stride};
  Status status = close_raster(&sampler.raster, sample(comm, &sampler));
  free(sampler.block);
  free(sampler.columns);
  return agree(comm, status);
}
