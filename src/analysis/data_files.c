#include "analysis/data_files.h"

#include <dirent.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "case/module.h"
#include "storage/files.h"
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

// Some formats are folders, and a shapefile keeps its attributes beside it.
static Status checksum_of_data(const char *path, uint64_t *checksum) {
  DIR *folder = opendir(path);
  if (!folder) {
    const char *extension = path_extension(path);
    Path table = path_with_extension(path, strcmp(extension, ".SHP") ? ".dbf" : ".DBF");
    if (same_name(extension, ".shp") && file_exists(table.text))
      TRY(checksum_of_file(table.text, checksum));
    return checksum_of_file(path, checksum);
  }
  for (struct dirent *entry; (entry = readdir(folder));) {
    uint64_t part = 0;
    if (checksum_of_file(path_in(path, entry->d_name).text, &part) == OK) *checksum += part;
  }
  closedir(folder);
  return OK;
}

// The format gives fixed places, filled or not, to two keys of the equation and to the first value
// of each side. Any other file follows.
enum { WIDTH = 17, KEY_PLACES = 2, FIXED_PLACES = KEY_PLACES + SIDE_COUNT };

static const Value *in_fixed_place(const Case *c, int n) {
  if (n >= KEY_PLACES) {
    const Stretches *side = &c->sides[n - KEY_PLACES];
    return side->count > 0 ? side->stretches->values[0] : NULL;
  }
  const char *key = c->module->extension->stamped_first[n];
  return key ? CASE_GET(const Value *, c, key) : NULL;
}

// The value in place n, if it comes from a file. Returns whether there is such a place.
static bool find_place(const Case *c, int n, const Value **found) {
  *found = n < FIXED_PLACES ? in_fixed_place(c, n) : NULL;
  if (*found && !(*found)->file.path) *found = NULL;
  int next = FIXED_PLACES;
  for (const Value *value = c->values; value; value = value->next) {
    bool follows = value->file.path;
    for (int place = 0; place < FIXED_PLACES; place++) follows &= value != in_fixed_place(c, place);
    if (follows && next++ == n) *found = value;
  }
  return n < next;
}

static Status stamp_files(const Case *c, char *stamp) {
  const Value *value = NULL;
  for (int n = 0; find_place(c, n, &value); n++) {
    uint64_t checksum = 0;
    if (value) TRY(checksum_of_data(value->file.path, &checksum));
    snprintf(stamp + n * WIDTH, WIDTH + 1, "%016" PRIx64 " ", checksum);
  }
  return OK;
}

Status data_stamp(MPI_Comm comm, const Case *c, char **stamp) {
  int size = FIXED_PLACES * WIDTH + 1;
  for (const Value *value = c->values; value; value = value->next) size += WIDTH;
  TRY(agree(comm, ALLOCATE(*stamp, size)));
  TRY(ON_FIRST_RANK(comm, stamp_files(c, *stamp)));
  TRY_MPI(MPI_Bcast(*stamp, size, MPI_CHAR, 0, comm));
  return OK;
}

Status data_stamp_compare(const Case *c, const char *stamp, const char *stored) {
  const Value *value = NULL;
  for (int n = 0; find_place(c, n, &value); n++)
    if (value && strncmp(stamp, stored, (n + 1) * WIDTH) != 0)
      return case_refuse(c, value->key, "the content of %s is not what it was then",
                         value->file.path);
  return OK;
}
