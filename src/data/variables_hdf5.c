// The variables of an HDF5 file, such as a frame or a netCDF-4 file.
#include <hdf5_hl.h>
#include <stdio.h>
#include <string.h>

#include "common/memory.h"
#include "data/variables.h"
#include "storage/handles.h"

enum { MAX_VARIABLES = 4096 };

typedef struct {
  QuietFile whole;
  hid_t dataset;
  const Variable *opened; // as that dataset
} File;

static void read_text(hid_t object, const char *name, char *text, size_t size) {
  HANDLE attribute = H5Aopen(object, name, H5P_DEFAULT);
  HANDLE stored = H5Aget_type(attribute), space = H5Aget_space(attribute);
  HANDLE type = H5Tcopy(stored);
  *text = '\0';
  if (H5Tget_class(stored) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1) return;
  char *variable = NULL;
  if (H5Tis_variable_str(stored) <= 0) {
    if (H5Tset_size(type, size) < 0 || H5Tset_strpad(type, H5T_STR_NULLTERM) < 0 ||
        H5Aread(attribute, type, text) < 0)
      *text = '\0';
  } else if (H5Aread(attribute, type, &variable) >= 0 && variable) {
    snprintf(text, size, "%s", variable);
    H5free_memory(variable);
  }
}

static herr_t name_scale(hid_t dataset, unsigned dimension, hid_t scale, void *name) {
  (void)dataset, (void)dimension;
  char path[NAME_SIZE] = "/";
  H5Iget_name(scale, path, sizeof path);
  snprintf(name, NAME_SIZE, "%s", path + (*path == '/'));
  return 1;
}

// netCDF stores a dimension that has no coordinates as a dataset of zeros, with this NAME.
static void describe(hid_t dataset, Variable *variable) {
  HANDLE space = H5Dget_space(dataset), type = H5Dget_type(dataset);
  hsize_t size[MAX_RANK];
  int rank = H5Sget_simple_extent_ndims(space);
  char name[NAME_SIZE];
  read_text(dataset, "NAME", name, sizeof name);
  variable->is_float = H5Tget_class(type) == H5T_FLOAT;
  if ((!variable->is_float && H5Tget_class(type) != H5T_INTEGER) || rank > MAX_RANK ||
      H5Sget_simple_extent_dims(space, size, NULL) < 0 || strstr(name, "not a netCDF variable"))
    return;
  variable->rank = rank;
  variable->bytes = (int)H5Tget_size(type);
  variable->is_unsigned = !variable->is_float && H5Tget_sign(type) == H5T_SGN_NONE;
  for (int k = 0; k < rank; k++) {
    variable->size[k] = size[k];
    if (H5DSget_num_scales(dataset, k) > 0)
      H5DSiterate_scales(dataset, k, NULL, name_scale, variable->dimensions[k]);
    else
      H5DSget_label(dataset, k, variable->dimensions[k], NAME_SIZE);
  }
}

static herr_t add_variable(hid_t group, const char *name, const H5L_info_t *link, void *data) {
  (void)link;
  Variables *variables = data;
  HANDLE dataset = H5Dopen2(group, name, H5P_DEFAULT);
  if (dataset < 0) return 0;
  Variable *variable = &variables->list[variables->count++];
  snprintf(variable->name, NAME_SIZE, "%s", name);
  describe(dataset, variable);
  return variables->count == MAX_VARIABLES;
}

static Status open_file(Variables *variables) {
  File *file;
  TRY(ALLOCATE(file, 1));
  variables->file = file;
  file->whole = open_quietly(variables->path, 4096); // a window takes short pieces of long rows
  file->dataset = H5I_INVALID_HID;
  TRY(ALLOCATE(variables->list, MAX_VARIABLES));
  if (H5Lvisit(file->whole.id, H5_INDEX_NAME, H5_ITER_INC, add_variable, variables) < 0)
    return refuse_damaged(variables);
  return OK;
}

static Numbers numbers_of(const Variables *variables, const Variable *of, const char *name) {
  const File *file = variables->file;
  HANDLE attribute = H5Aopen_by_name(file->whole.id, of->name, name, H5P_DEFAULT, H5P_DEFAULT);
  HANDLE space = H5Aget_space(attribute), type = H5Aget_type(attribute);
  Numbers numbers = {.is_float = H5Tget_class(type) == H5T_FLOAT};
  hssize_t count = H5Sget_simple_extent_npoints(space);
  if (count > 0 && count <= LENGTH(numbers.values) &&
      H5Aread(attribute, H5T_NATIVE_DOUBLE, numbers.values) >= 0)
    numbers.count = (int)count;
  return numbers;
}

static void text_of(const Variables *variables, const Variable *of, const char *name, char *text,
                    size_t size) {
  const File *file = variables->file;
  HANDLE dataset = H5Dopen2(file->whole.id, of->name, H5P_DEFAULT);
  read_text(dataset, name, text, size);
}

// Blocks of rows cut across chunks. Unless the cache holds a row of chunks, each chunk is unpacked
// once for every block that touches it.
static void open_dataset(File *file, const Variable *variable, const size_t *size, int onward) {
  release_handle(&file->dataset);
  hid_t plain = H5Dopen2(file->whole.id, variable->name, H5P_DEFAULT);
  HANDLE creation = H5Dget_create_plist(plain), access = H5Pcreate(H5P_DATASET_ACCESS);
  release_handle(&plain);
  hsize_t chunk[MAX_RANK];
  if (H5Pget_chunk(creation, MAX_RANK, chunk) == variable->rank) {
    size_t across = 1, bytes = variable->bytes;
    for (int k = 0; k < variable->rank; k++) {
      if (k != onward && size[k] > 1 && chunk[k] > 0) across *= size[k] / chunk[k] + 2;
      bytes *= chunk[k];
    }
    H5Pset_chunk_cache(access, 10 * across + 1, across * bytes, 1);
  }
  file->dataset = H5Dopen2(file->whole.id, variable->name, access);
  file->opened = variable;
}

static bool read_block(const Variables *variables, const Variable *of, const size_t *start,
                       const size_t *size, int onward, double *values) {
  File *file = variables->file;
  if (file->opened != of) open_dataset(file, of, size, onward);
  hsize_t from[MAX_RANK], count[MAX_RANK];
  for (int k = 0; k < of->rank; k++) from[k] = start[k], count[k] = size[k];
  HANDLE in_file = H5Dget_space(file->dataset), in_memory = H5Screate_simple(of->rank, count, NULL);
  return H5Sselect_hyperslab(in_file, H5S_SELECT_SET, from, NULL, count, NULL) >= 0 &&
         H5Dread(file->dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values) >= 0;
}

static void close_file(void *opened) {
  File *file = opened;
  release_handle(&file->dataset);
  close_quietly(&file->whole);
  free(file);
}

static bool is_hdf5(const char *path) {
  htri_t answer;
  H5E_BEGIN_TRY { answer = H5Fis_hdf5(path); }
  H5E_END_TRY
  return answer > 0;
}

const VariableFormat HDF5_VARIABLES = {"HDF5",  is_hdf5,    open_file, numbers_of,
                                       text_of, read_block, close_file};
