// What reading and writing HDF5 share.
#pragma once

#include <hdf5.h>

#include "storage/layer.h"

// Any identifier declared so is released at the end of its block; one that failed is passed over.
// So a chain of calls needs a test only at its end, as HDF5 refuses a failed identifier.
#define HANDLE __attribute__((cleanup(release_handle))) const hid_t

static inline void release_handle(const hid_t *id) {
  if (*id >= 0) H5Idec_ref(*id);
}

// The output folder has its own lock, and HDF5's fails on some parallel file systems.
static inline hid_t access_without_lock(void) {
  hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  H5Pset_file_locking(access, false, true);
#endif
  return access;
}

// A file for reading. While it is open, HDF5's printer of errors, or the host's, is set aside.
typedef struct {
  hid_t id; // negative if it could not be opened
  H5E_auto2_t printer;
  void *printer_data;
} QuietFile;

// HDF5 reads pieces smaller than `sieve_bytes` through a buffer of that size. Close the file even
// if it did not open.
static inline QuietFile open_quietly(const char *path, size_t sieve_bytes) {
  QuietFile file = {0};
  H5Eget_auto2(H5E_DEFAULT, &file.printer, &file.printer_data);
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  HANDLE properties = access_without_lock();
  H5Pset_sieve_buf_size(properties, sieve_bytes);
  file.id = H5Fopen(path, H5F_ACC_RDONLY, properties);
  return file;
}

static inline void close_quietly(const QuietFile *file) {
  release_handle(&file->id);
  H5Eset_auto2(H5E_DEFAULT, file->printer, file->printer_data);
}

// A space of this extent, with a block of it selected. HDF5 puts y first.
static inline hid_t block_space(int dim, hsize_t width, hsize_t height, const int start[2],
                                const int size[2]) {
  const hsize_t extent[] = {height, width}, from[] = {start[1], start[0]};
  const hsize_t count[] = {size[1], size[0]};
  hid_t space = H5Screate_simple(dim, extent + 2 - dim, NULL);
  herr_t selected = size[0] == 0 ? H5Sselect_none(space)
                                 : H5Sselect_hyperslab(space, H5S_SELECT_SET, from + 2 - dim, NULL,
                                                       count + 2 - dim, NULL);
  if (selected >= 0) return space;
  release_handle(&space);
  return H5I_INVALID_HID;
}

static inline hid_t file_space(const Layer *layer) {
  return block_space(layer->dim, layer->cells[0], layer->cells[1], layer->start, layer->size);
}

// The values go straight between the field and the file, with no copy.
static inline hid_t memory_space(const Layer *layer) {
  return block_space(layer->dim, layer->stride, layer->size[1], (int[]){0, 0}, layer->size);
}
