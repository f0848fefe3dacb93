// Writing layers to an HDF5 file, in parallel and atomically.
#pragma once

#include "storage/layer.h"

// The datasets that hold the edges of the cells.
extern const char *const edge_names[2];

// A text if there is one, or else an integer.
typedef struct {
  const char *name, *text;
  int64_t integer;
  const char *of; // the dataset, for a text that netCDF readers want as characters; or NULL
} Attribute;

typedef struct {
  const Mesh *mesh;
  double time;
  const Layer *layers;
  int layer_count;
  const Attribute *attributes; // rank 0's count
  int attribute_count;
  // Texts of fixed length lie where HDF5 checks them; h5py gives the others as str, not bytes.
  bool fixed_texts;
} Snapshot;

// Collective. With `previous`, the file that had this path moves there. No failure damages it.
Status snapshot_write(MPI_Comm comm, const Snapshot *snapshot, const char *path,
                      const char *previous);

// Collective. Fails unless all ranks could write the same file at this path. It leaves none.
Status check_shared(MPI_Comm comm, const char *path);
