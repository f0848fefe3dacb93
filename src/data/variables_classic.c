// The variables of a classic netCDF file (CDF-1, 2 and 5): a header of big-endian lists, then the
// arrays. It is read here because the netCDF library gives zeros for what a truncated file lacks.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "common/memory.h"
#include "data/variables.h"

enum { CHAR = 2, FLOAT = 5, DOUBLE = 6, FIRST_UNSIGNED = 7, INT64 = 10, LAST_TYPE = 11 };
enum { MAX_LIST = 8192 };
static const int TYPE_BYTES[LAST_TYPE + 1] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};

typedef struct {
  off_t attributes; // where their list starts
  uint64_t begin;
  double bytes; // of a record, if it has them
  int type;
  bool has_records;
} Place;

typedef struct {
  FILE *stream;
  uint64_t size, record_bytes;
  int count_bytes, offset_bytes;
  bool is_damaged;
  Place *places; // of each variable
} File;

static uint64_t take(File *file, int bytes) {
  uint64_t value = 0;
  for (int n = 0; n < bytes; n++) {
    int c = getc_unlocked(file->stream);
    file->is_damaged |= c == EOF;
    value = value << 8 | (unsigned char)c;
  }
  return value;
}

static uint64_t take_count(File *file, uint64_t most) {
  uint64_t count = take(file, file->count_bytes);
  file->is_damaged |= count > most;
  return file->is_damaged ? 0 : count;
}

static int take_list_length(File *file) {
  take(file, 4); // its tag
  return (int)take_count(file, MAX_LIST);
}

static int take_type(File *file) {
  uint64_t type = take(file, 4);
  file->is_damaged |= type < 1 || type > LAST_TYPE;
  return file->is_damaged ? CHAR : (int)type;
}

static double take_number(File *file, int type) {
  int unused = 64 - 8 * TYPE_BYTES[type];
  union {
    uint64_t bits;
    double number;
  } wide = {take(file, TYPE_BYTES[type])};
  union {
    uint32_t bits;
    float number;
  } narrow = {(uint32_t)wide.bits};
  if (type == FLOAT || type == DOUBLE) return type == FLOAT ? narrow.number : wide.number;
  if (type >= FIRST_UNSIGNED && type != INT64) return (double)wide.bits;
  return (double)((int64_t)(wide.bits << unused) >> unused);
}

// Keeps what fits of so many bytes, and passes their padding.
static void take_text(File *file, uint64_t length, char *text, size_t size) {
  size_t kept = fread(text, 1, length < size ? length : size - 1, file->stream);
  text[kept] = '\0';
  file->is_damaged |= fseeko(file->stream, (off_t)((length + 3) / 4 * 4 - kept), SEEK_CUR) != 0;
}

static void take_name(File *file, char name[NAME_SIZE]) {
  take_text(file, take_count(file, file->size), name, NAME_SIZE);
}

// Passes a list of attributes, or stops at the values of the wanted one, and returns their count.
static uint64_t find_attribute(File *file, const char *wanted, int *type) {
  for (int left = take_list_length(file); left > 0 && !file->is_damaged; left--) {
    char name[NAME_SIZE];
    take_name(file, name);
    *type = take_type(file);
    uint64_t count = take_count(file, file->size);
    if (wanted && !strcmp(name, wanted)) return count;
    take_text(file, count * TYPE_BYTES[*type], name, 1);
  }
  return 0;
}

typedef struct {
  char name[NAME_SIZE];
  uint64_t length; // 0 for the dimension of the records
} Dimension;

static void take_variable(File *file, const Dimension *dimensions, int dimension_count,
                          uint64_t records, Variable *variable, Place *place) {
  take_name(file, variable->name);
  int rank = (int)take_count(file, dimension_count ? MAX_LIST : 0), unused;
  place->bytes = 1;
  for (int k = 0; k < rank; k++) {
    const Dimension *dimension = &dimensions[take_count(file, dimension_count - 1)];
    place->has_records |= dimension->length == 0;
    place->bytes *= fmax((double)dimension->length, 1);
    if (k >= MAX_RANK) continue;
    variable->size[k] = dimension->length ? dimension->length : records;
    memcpy(variable->dimensions[k], dimension->name, NAME_SIZE);
  }
  place->attributes = ftello(file->stream);
  find_attribute(file, NULL, &unused);
  int type = place->type = take_type(file);
  take(file, file->count_bytes); // its size, which overflows for a large variable
  place->begin = take(file, file->offset_bytes);
  place->bytes *= variable->bytes = TYPE_BYTES[type];
  variable->rank = type == CHAR || rank > MAX_RANK ? 0 : rank;
  variable->is_float = type == FLOAT || type == DOUBLE;
  variable->is_unsigned = type >= FIRST_UNSIGNED && type != INT64;
}

// Records hold each of their variables in turn, padded to 4 bytes unless there is only one.
static void check_length(File *file, int count, uint64_t records) {
  double padded = 0, plain = 0;
  int record_variables = 0;
  for (const Place *place = file->places; place < file->places + count; place++) {
    if (!place->has_records) continue;
    record_variables++;
    plain += place->bytes;
    padded += 4 * ceil(place->bytes / 4);
  }
  file->record_bytes = (uint64_t)fmin(record_variables == 1 ? plain : padded, (double)file->size);
  for (const Place *place = file->places; place < file->places + count; place++) {
    double before = place->has_records ? ((double)records - 1) * (double)file->record_bytes : 0;
    if (before >= 0)
      file->is_damaged |= (double)place->begin + before + place->bytes > (double)file->size;
  }
}

static Status read_header(Variables *variables, File *file, Dimension *dimensions) {
  int version = take(file, 4) & 0xFF, unused;
  file->count_bytes = version == 5 ? 8 : 4;
  file->offset_bytes = version == 1 ? 4 : 8;
  uint64_t records = take_count(file, file->size);
  int dimension_count = take_list_length(file);
  for (int n = 0; n < dimension_count; n++) {
    take_name(file, dimensions[n].name);
    dimensions[n].length = take_count(file, INT64_MAX);
  }
  find_attribute(file, NULL, &unused);
  int count = take_list_length(file);
  TRY(ALLOCATE(variables->list, count));
  TRY(ALLOCATE(file->places, count));
  for (int n = 0; n < count; n++)
    take_variable(file, dimensions, dimension_count, records, &variables->list[n],
                  &file->places[n]);
  variables->count = count;
  check_length(file, count, records);
  return file->is_damaged ? refuse_damaged(variables) : OK;
}

static Status open_file(Variables *variables) {
  File *file;
  Dimension *dimensions;
  struct stat about;
  TRY(ALLOCATE(file, 1));
  variables->file = file;
  file->stream = fopen(variables->path, "rb");
  if (!file->stream || fstat(fileno(file->stream), &about) != 0)
    return FAIL(BAD_INPUT, "cannot open %s", variables->path);
  file->size = about.st_size;
  TRY(ALLOCATE(dimensions, MAX_LIST));
  Status status = read_header(variables, file, dimensions);
  free(dimensions);
  return status;
}

static uint64_t seek_attribute(const Variables *variables, const Variable *of, const char *name,
                               int *type) {
  File *file = variables->file;
  if (fseeko(file->stream, file->places[of - variables->list].attributes, SEEK_SET) != 0) return 0;
  return find_attribute(file, name, type);
}

static Numbers numbers_of(const Variables *variables, const Variable *of, const char *name) {
  int type = CHAR;
  uint64_t count = seek_attribute(variables, of, name, &type);
  Numbers numbers = {.is_float = type == FLOAT || type == DOUBLE};
  if (type == CHAR || count > LENGTH(numbers.values)) return numbers;
  while (numbers.count < (int)count)
    numbers.values[numbers.count++] = take_number(variables->file, type);
  return numbers;
}

static void text_of(const Variables *variables, const Variable *of, const char *name, char *text,
                    size_t size) {
  int type = CHAR;
  uint64_t count = seek_attribute(variables, of, name, &type);
  take_text(variables->file, type == CHAR ? count : 0, text, size);
}

// The dimensions from k on, which start at this offset.
static void read_from(File *file, const Variable *of, const Place *place, const size_t *start,
                      const size_t *size, int k, uint64_t offset, double **values) {
  uint64_t stride = of->bytes;
  for (int inner = k + 1; inner < of->rank; inner++) stride *= of->size[inner];
  if (k == 0 && place->has_records) stride = file->record_bytes;
  for (size_t n = 0; n < size[k]; n++) {
    uint64_t at = offset + (start[k] + n) * stride;
    if (k + 1 < of->rank) {
      read_from(file, of, place, start, size, k + 1, at, values);
      continue;
    }
    if (n == 0 || stride != (uint64_t)of->bytes)
      file->is_damaged |= fseeko(file->stream, (off_t)at, SEEK_SET) != 0;
    *(*values)++ = take_number(file, place->type);
  }
}

static bool read_block(const Variables *variables, const Variable *of, const size_t *start,
                       const size_t *size, int onward, double *values) {
  (void)onward;
  File *file = variables->file;
  const Place *place = &file->places[of - variables->list];
  read_from(file, of, place, start, size, 0, place->begin, &values);
  return !file->is_damaged;
}

static void close_file(void *opened) {
  File *file = opened;
  if (file->stream) fclose(file->stream);
  free(file->places);
  free(file);
}

static bool is_classic(const char *path) {
  char magic[4];
  FILE *stream = fopen(path, "rb");
  bool found = stream && fread(magic, 1, 4, stream) == 4 && !memcmp(magic, "CDF", 3) &&
               (magic[3] == 1 || magic[3] == 2 || magic[3] == 5);
  if (stream) fclose(stream);
  return found;
}

const VariableFormat CLASSIC_VARIABLES = {"netCDF", is_classic, open_file, numbers_of,
                                          text_of,  read_block, close_file};
