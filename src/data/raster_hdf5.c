// HDF5 rasters: a dataset [y, x] or [x] beside its coordinates, as in frames and netCDF-4 files.
#include <float.h>
#include <hdf5.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/memory.h"
#include "data/raster_format.h"
#include "data/words.h"
#include "storage/handles.h"

// Silences HDF5's error stack for one statement, and puts the host's handler back.
#define QUIETLY(statement)                                                                         \
  H5E_BEGIN_TRY { statement; }                                                                     \
  H5E_END_TRY

typedef struct {
  const char *path;
  hid_t file, dataset;
  int rank; // of the dataset
  hsize_t columns, rows;
  double fill_value, missing_value, scale_factor, add_offset; // netCDF's conventions
} Reader;

typedef struct {
  int rank; // 0: not a numeric dataset of one or two dimensions
  hsize_t size[2];
  size_t value_size;
} Shape;

static Shape shape_of(hid_t file, const char *name) {
  Shape shape = {0};
  hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
  hid_t space = H5Dget_space(dataset), type = H5Dget_type(dataset);
  int rank = H5Sget_simple_extent_ndims(space);
  bool is_numeric = H5Tget_class(type) == H5T_INTEGER || H5Tget_class(type) == H5T_FLOAT;
  if (is_numeric && (rank == 1 || rank == 2) &&
      H5Sget_simple_extent_dims(space, shape.size, NULL) == rank) {
    shape.rank = rank;
    shape.value_size = H5Tget_size(type);
  }
  H5Tclose(type);
  H5Sclose(space);
  H5Dclose(dataset);
  return shape;
}

static Status fit_axis(const char *path, const double *points, Shape shape, int d,
                       RasterGrid *grid) {
  int count = grid->count[d] = (int)shape.size[0];
  double first = points[0], last = points[count - 1];
  double step = count > 1 ? (last - first) / (count - 1) : grid->step[0];
  double precision = shape.value_size == sizeof(float) ? FLT_EPSILON : DBL_EPSILON;
  double tolerance = 0.01 * fabs(step) + 2 * precision * fmax(fabs(first), fabs(last));
  for (int i = 0; i < count; i++)
    if (step == 0 || !(fabs(points[i] - (first + i * step)) <= tolerance))
      return FAIL(BAD_INPUT, "%s: '%c' is not evenly spaced, at index %d: resample the raster",
                  path, "xy"[d], i);
  grid->descending[d] = step < 0;
  grid->step[d] = fabs(step);
  grid->low[d] = fmin(first, last) - fabs(step) / 2;
  return OK;
}

static Status read_axis(const Reader *reader, int d, RasterGrid *grid) {
  const char *name = d == 0 ? "x" : "y";
  Shape shape = shape_of(reader->file, name);
  int least = d == 0 ? 2 : 1;
  if (shape.rank != 1 || shape.size[0] < (hsize_t)least || shape.size[0] > MAX_RASTER_SIDE)
    return FAIL(BAD_INPUT, "%s needs a dataset '%s' with the coordinates of %d to %d cells",
                reader->path, name, least, MAX_RASTER_SIDE);
  double *points;
  TRY(ALLOCATE(points, shape.size[0]));
  hid_t dataset = H5Dopen2(reader->file, name, H5P_DEFAULT);
  Status status = H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, points) < 0
                      ? FAIL(BAD_INPUT, "%s: cannot read '%s'", reader->path, name)
                      : fit_axis(reader->path, points, shape, d, grid);
  H5Dclose(dataset);
  free(points);
  return status;
}

static bool fits_coordinates(const Reader *reader, const char *name) {
  Shape shape = shape_of(reader->file, name);
  if (shape.rank == 2) return shape.size[0] == reader->rows && shape.size[1] == reader->columns;
  bool is_coordinate = !strcmp(name, "x") || !strcmp(name, "y");
  return shape.rank == 1 && reader->rows == 1 && shape.size[0] == reader->columns && !is_coordinate;
}

typedef struct {
  const Reader *reader;
  int count;
  char names[4 * NAME_SIZE];
} Candidates;

static herr_t add_candidate(hid_t group, const char *name, const H5L_info_t *link, void *data) {
  (void)group, (void)link;
  Candidates *found = data;
  if (!fits_coordinates(found->reader, name)) return 0;
  append_word(found->names, sizeof found->names, name);
  found->count++;
  return 0;
}

// Blocks of rows cut across chunks. Unless the cache holds a row of chunks, each chunk is unpacked
// once for every block that touches it.
static Status open_dataset(Reader *reader, const char *name) {
  Shape shape = shape_of(reader->file, name);
  hid_t dataset = H5Dopen2(reader->file, name, H5P_DEFAULT);
  hid_t creation = H5Dget_create_plist(dataset), access = H5Pcreate(H5P_DATASET_ACCESS);
  hsize_t chunk[2];
  if (shape.rank == 2 && H5Pget_chunk(creation, 2, chunk) == 2 && chunk[1] > 0) {
    size_t across = reader->columns / chunk[1] + 1;
    H5Pset_chunk_cache(access, 10 * across + 1, across * chunk[0] * chunk[1] * shape.value_size, 1);
  }
  H5Pclose(creation);
  H5Dclose(dataset);
  reader->rank = shape.rank;
  reader->dataset = H5Dopen2(reader->file, name, access);
  H5Pclose(access);
  return reader->dataset < 0 ? FAIL(BAD_INPUT, "%s: cannot open '%s'", reader->path, name) : OK;
}

static Status choose_dataset(Reader *reader, const RasterFile *file) {
  const char *wanted = file->dataset ? file->dataset : file->usual_dataset;
  if (wanted && fits_coordinates(reader, wanted)) return open_dataset(reader, wanted);
  Candidates found = {.reader = reader};
  H5Literate(reader->file, H5_INDEX_NAME, H5_ITER_INC, NULL, add_candidate, &found);
  if (found.count == 0 || file->dataset)
    return FAIL(BAD_INPUT, "%s has no dataset %s%sof %d x %d numbers, as [y, x]%s%s", reader->path,
                file->dataset ? file->dataset : "", file->dataset ? " " : "", (int)reader->rows,
                (int)reader->columns, found.count ? "; it has " : "", found.names);
  if (found.count > 1)
    return FAIL(BAD_INPUT, "%s has several rasters: pick one of %s with 'dataset'", reader->path,
                found.names);
  return open_dataset(reader, found.names);
}

static double attribute_or(hid_t dataset, const char *name, double fallback) {
  hid_t attribute = H5Aopen(dataset, name, H5P_DEFAULT), space = H5Aget_space(attribute);
  double value;
  bool found = H5Sget_simple_extent_npoints(space) == 1 &&
               H5Aread(attribute, H5T_NATIVE_DOUBLE, &value) >= 0;
  H5Sclose(space);
  H5Aclose(attribute);
  return found ? value : fallback;
}

static Status open_file(const RasterFile *file, RasterGrid *grid, Reader *reader) {
  HANDLE properties = access_without_lock();
  reader->file = H5Fopen(file->path, H5F_ACC_RDONLY, properties);
  if (reader->file < 0)
    return FAIL(BAD_INPUT, "cannot open %s: it is damaged, cut short or being written", file->path);
  TRY(read_axis(reader, 0, grid));
  if (H5Lexists(reader->file, "y", H5P_DEFAULT) > 0) {
    TRY(read_axis(reader, 1, grid));
  } else {
    grid->count[1] = 1;
    grid->step[1] = 1;
  }
  reader->columns = grid->count[0];
  reader->rows = grid->count[1];
  TRY(choose_dataset(reader, file));
  reader->fill_value = attribute_or(reader->dataset, "_FillValue", NAN);
  reader->missing_value = attribute_or(reader->dataset, "missing_value", NAN);
  reader->scale_factor = attribute_or(reader->dataset, "scale_factor", 1);
  reader->add_offset = attribute_or(reader->dataset, "add_offset", 0);
  return OK;
}

static Status open_raster(const RasterFile *file, RasterGrid *grid, void **opened) {
  Reader *reader;
  TRY(ALLOCATE(reader, 1));
  *reader = (Reader){file->path, .file = H5I_INVALID_HID, .dataset = H5I_INVALID_HID};
  *opened = reader;
  Status status;
  QUIETLY(status = open_file(file, grid, reader));
  return status;
}

static bool read_slab(const Reader *reader, int first_row, int row_count, double *values) {
  const hsize_t start[] = {first_row, 0}, size[] = {row_count, reader->columns};
  int skip = 2 - reader->rank;
  hid_t in_file = H5Dget_space(reader->dataset);
  hid_t in_memory = H5Screate_simple(reader->rank, size + skip, NULL);
  bool done =
      H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start + skip, NULL, size + skip, NULL) >= 0 &&
      H5Dread(reader->dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values) >= 0;
  H5Sclose(in_memory);
  H5Sclose(in_file);
  return done;
}

static Status read_rows(void *opened, int first_row, int row_count, double *values) {
  const Reader *reader = opened;
  bool done;
  QUIETLY(done = read_slab(reader, first_row, row_count, values));
  if (!done)
    return FAIL(BAD_INPUT, "%s: cannot read from row %d: damage, or an unknown compression",
                reader->path, first_row + 1);
  for (double *value = values; value < values + row_count * reader->columns; value++) {
    bool missing =
        is_no_data(*value, reader->fill_value) || is_no_data(*value, reader->missing_value);
    *value = missing ? NAN : *value * reader->scale_factor + reader->add_offset;
  }
  return OK;
}

static Status close_raster(void *opened) {
  Reader *reader = opened;
  QUIETLY(H5Dclose(reader->dataset); H5Fclose(reader->file));
  free(reader);
  return OK;
}

bool is_hdf5_file(const char *path) {
  htri_t answer;
  QUIETLY(answer = H5Fis_hdf5(path));
  return answer > 0;
}

const RasterFormat HDF5_RASTER = {open_raster, read_rows, close_raster};
