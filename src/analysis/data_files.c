#include "analysis/data_files.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "storage/layer.h"

static Status checksum_of_file(const char *path, uint64_t *checksum) {
  FILE *file = fopen(path, "rb");
  char block[1 << 14];
  for (size_t count; file && (count = fread(block, 1, sizeof block, file)) > 0;)
    *checksum = 3 * *checksum + bytes_checksum(block, count);
  bool read = file && !ferror(file);
  if (file) fclose(file);
  return read ? OK : FAIL(BAD_INPUT, "cannot read %s", path);
}

static Status stamp_files(const Case *c, DataStamp *stamp) {
  for (int n = 0; n < DATA_FILE_COUNT; n++) {
    uint64_t checksum = 0;
    if (case_data_file(c, n)) TRY(checksum_of_file(case_data_file(c, n), &checksum));
    snprintf(stamp->text + n * STAMP_WIDTH, STAMP_WIDTH + 1, "%016" PRIx64 " ", checksum);
  }
  return OK;
}

Status data_stamp(MPI_Comm comm, const Case *c, DataStamp *stamp) {
  TRY(ON_FIRST_RANK(comm, stamp_files(c, stamp)));
  TRY_MPI(MPI_Bcast(stamp, sizeof *stamp, MPI_BYTE, 0, comm));
  return OK;
}

Status data_stamp_compare(const Case *c, const DataStamp *stamp, const char *stored) {
  for (int n = 0; n < DATA_FILE_COUNT; n++)
    if (case_data_file(c, n) && strncmp(stamp->text, stored, (n + 1) * STAMP_WIDTH) != 0)
      return case_refuse(c,
                         n == BED_FILE       ? "bed"
                         : n == MANNING_FILE ? "manning"
                                             : "boundary",
                         "the content of %s is not what it was then", case_data_file(c, n));
  return OK;
}
