// The rasters and tables of a case by their content, which can change under the same name.
#pragma once

#include "case/case.h"

// Collective: rank 0 reads the files. A checksum of each, as frames and checkpoints hold them in
// the attribute `data_files`. The caller frees the text.
Status data_stamp(MPI_Comm comm, const Case *c, char **stamp);

// Refuses the first file that differs from the stored stamp.
Status data_stamp_compare(const Case *c, const char *stamp, const char *stored);
