#include "storage/read.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "common/memory.h"

enum { LONGEST_TEXT = 1 << 24 };

static Status unreadable(const Reader *reader, const char *name) {
  return FAIL(BAD_INPUT, "%s: `%s` is missing or cannot be read", reader->path, name);
}

Status reader_open(const char *path, Reader *reader) {
  // With a sieve, a rank would read the other ranks' columns too.
  *reader = (Reader){path, .file = open_quietly(path, 0)};
  reader->is_out_of_reach = access(path, R_OK) != 0;
  if (reader->is_out_of_reach) return FAIL(BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
  if (reader->file.id < 0) return FAIL(BAD_INPUT, "%s is not an HDF5 file, or is cut short", path);
  int64_t version = 0;
  reader->is_out_of_reach =
      reader_integer(reader, "format_version", &version) == OK && version > FORMAT_VERSION;
  if (reader->is_out_of_reach)
    return FAIL(BAD_INPUT, "%s has format version %lld, which needs a newer kinflux", path,
                (long long)version);
  return OK;
}

void reader_close(Reader *reader) { close_quietly(&reader->file); }

bool reader_has(const Reader *reader, const char *dataset) {
  return H5Lexists(reader->file.id, dataset, H5P_DEFAULT) > 0;
}

Status reader_shape(const Reader *reader, const char *dataset, int *dim, int cells[2]) {
  HANDLE data = H5Dopen2(reader->file.id, dataset, H5P_DEFAULT);
  HANDLE space = H5Dget_space(data);
  hsize_t extent[] = {1, 1};
  *dim = H5Sget_simple_extent_ndims(space);
  if (*dim < 0) return unreadable(reader, dataset);
  if (*dim > 2 || H5Sget_simple_extent_dims(space, extent + 2 - *dim, NULL) < 0 ||
      extent[0] > INT_MAX || extent[1] > INT_MAX)
    return FAIL(BAD_INPUT, "%s: `%s` is not an array [y, x] or [x]", reader->path, dataset);
  cells[0] = (int)extent[1];
  cells[1] = (int)extent[0];
  return OK;
}

static Status read_values(const Reader *reader, const char *dataset, hid_t memory, hid_t part,
                          double *values) {
  HANDLE data = H5Dopen2(reader->file.id, dataset, H5P_DEFAULT);
  bool read = H5Dread(data, H5T_NATIVE_DOUBLE, memory, part, H5P_DEFAULT, values) >= 0;
  return read ? OK : unreadable(reader, dataset);
}

Status reader_layer(const Reader *reader, const Layer *layer) {
  Layer stored = *layer;
  TRY(reader_shape(reader, layer->name, &stored.dim, stored.cells));
  if (stored.dim == 0 || memcmp(stored.cells, layer->cells, sizeof stored.cells) != 0)
    return FAIL(BAD_INPUT, "%s: `%s` has the shape [%d, %d], but the grid is [y, x] = [%d, %d]",
                reader->path, layer->name, stored.cells[1], stored.cells[0], layer->cells[1],
                layer->cells[0]);
  if (layer->size[0] == 0) return OK;
  HANDLE memory = memory_space(&stored), part = file_space(&stored);
  return read_values(reader, layer->name, memory, part, layer->values);
}

Status reader_number(const Reader *reader, const char *dataset, double *value) {
  int dim = 0, cells[2];
  TRY(reader_shape(reader, dataset, &dim, cells));
  if (cells[0] != 1 || cells[1] != 1) return unreadable(reader, dataset);
  return read_values(reader, dataset, H5S_ALL, H5S_ALL, value);
}

static bool read_single(hid_t attribute, hid_t type, void *value) {
  HANDLE space = H5Aget_space(attribute);
  return H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
}

Status reader_integer(const Reader *reader, const char *attribute, int64_t *value) {
  HANDLE found = H5Aopen(reader->file.id, attribute, H5P_DEFAULT);
  return read_single(found, H5T_NATIVE_INT64, value) ? OK : unreadable(reader, attribute);
}

Status reader_text(const Reader *reader, const char *attribute, char **text) {
  HANDLE found = H5Aopen(reader->file.id, attribute, H5P_DEFAULT);
  HANDLE type = H5Aget_type(found);
  *text = NULL;
  if (H5Tget_class(type) != H5T_STRING || H5Tget_size(type) > LONGEST_TEXT)
    return unreadable(reader, attribute);
  if (H5Tis_variable_str(type) <= 0) {
    TRY(ALLOCATE(*text, H5Tget_size(type) + 1));
    return read_single(found, type, *text) ? OK : unreadable(reader, attribute);
  }
  char *stored = NULL;
  if (!read_single(found, type, &stored) || !stored) return unreadable(reader, attribute);
  *text = strdup(stored);
  H5free_memory(stored);
  return *text ? OK : OUT_OF_MEMORY;
}
