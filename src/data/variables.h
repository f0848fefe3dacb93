// Files of named arrays with attributes, which is what HDF5 and classic netCDF have in common.
#pragma once

#include "common/status.h"
#include "data/words.h"

enum { MAX_RANK = 5 };

typedef struct {
  char name[NAME_SIZE];
  int rank; // 0 also if it does not hold numbers
  size_t size[MAX_RANK];
  char dimensions[MAX_RANK][NAME_SIZE]; // empty where the file names none
  int bytes;
  bool is_float, is_unsigned;
} Variable;

typedef struct {
  int count; // 0: there is no such attribute
  double values[8];
  bool is_float;
} Numbers;

typedef struct VariableFormat VariableFormat;

typedef struct {
  const char *path;
  const VariableFormat *format;
  void *file;
  Variable *list;
  int count;
} Variables;

struct VariableFormat {
  const char *name;
  bool (*recognises)(const char *path);
  // Sets the file and the list, to be closed and freed whether or not this succeeds.
  Status (*open)(Variables *variables);
  Numbers (*numbers)(const Variables *variables, const Variable *of, const char *attribute);
  // Leaves the text empty if there is no such attribute.
  void (*text)(const Variables *variables, const Variable *of, const char *attribute, char *text,
               size_t size);
  // Further reads will move along the dimension `onward`.
  bool (*read)(const Variables *variables, const Variable *of, const size_t *start,
               const size_t *size, int onward, double *values);
  void (*close)(void *file);
};

static inline Status refuse_damaged(const Variables *variables) {
  return FAIL(BAD_INPUT, "cannot open %s: it is damaged, cut short or being written",
              variables->path);
}

extern const VariableFormat HDF5_VARIABLES, CLASSIC_VARIABLES;
