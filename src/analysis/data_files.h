// The rasters and tables of a case by their content, which can change under the same name.
#pragma once

#include "case/case.h"

// A checksum of each, as frames and checkpoints hold them in the attribute `data_files`.
enum { STAMP_WIDTH = 17 };
typedef struct {
  char text[STAMP_WIDTH * DATA_FILE_COUNT + 1];
} DataStamp;

// Collective: rank 0 reads the files.
Status data_stamp(MPI_Comm comm, const Case *c, DataStamp *stamp);

// Refuses the first file that differs from the stored stamp.
Status data_stamp_compare(const Case *c, const DataStamp *stamp, const char *stored);
