// The table of keys, and the types that read a key into a Case and write it back.
#pragma once

#include <limits.h>
#include <string.h>

#include "case/case.h"
#include "case/settings.h"
#include "case/yaml_writer.h"

// What rank 0 learns from the file system, and the other ranks need to read a case as it did.
typedef struct {
  char working_folder[PATH_MAX];
  char case_folder[PATH_MAX]; // empty for a case that has no file
  Mesh raster;                // the bed's, if the case leaves out the domain or the cells
} Surroundings;

typedef struct {
  Case *c;
  Settings *settings;
  Surroundings *surroundings;
  bool opens_files;
} Reading;

typedef struct {
  const char *form; // of a value, for -help and messages
  int shapes;
  bool stands_alone; // as an option, with no value
  // NULL in a member of a group, which the group's type reads and writes.
  Status (*read)(Reading *reading, const Key *key, void *field);
  void (*write)(YamlWriter *out, const Case *c, const Key *key, const void *field);
} KeyType;

// The least comparison of two cases that includes the key, then the keys that none does.
typedef enum { PROBLEM = SAME_PROBLEM, RUN = SAME_RUN, FREE, UNRECORDED } Role;

struct Key {
  const char *name; // SIDE, FIELD and NAME stand for several
  const KeyType *type;
  const char *help;
  size_t offset;        // of the field in Case
  Role role;            // a member has its group's
  const char *fallback; // the default, as a user would write it
  bool required;
  bool physical;       // only for the equations that list it
  double low, high;    // the range of a number
  bool may_equal_low;  // or else it must lie above
  const char *choices; // in the order of the field's enum
};

extern const Key KEYS[]; // in the order of reading, ended by a row without a name

// key_values.c
extern const KeyType NUMBER_KEY, COUNT_KEY, DURATION_KEY, BOOLEAN_KEY, SWITCH_KEY, CHOICE_KEY,
    FOLDER_KEY, TEXT_KEY, FORMULA_MEMBER, PAIR_MEMBER, FILE_MEMBER, NAME_MEMBER;
// key_geometry.c
extern const KeyType DOMAIN_KEY, CELLS_KEY, BOUNDARY_KEY, SIDE_MEMBER, SIGNAL_MEMBER, GAUGES_KEY;
// key_functions.c
extern const KeyType EQUATION_KEY, DEFINE_KEY, VELOCITY_KEY, INITIAL_KEY, EXACT_KEY, MAP_KEY;

// The row for the part of a key before its first dot, or NULL.
const Key *key_of_group(const char *key);

bool equation_has_key(const Equation *equation, const char *key);

static inline bool key_applies(const Key *key, const Equation *equation) {
  return !key->physical || equation_has_key(equation, key->name);
}

// Whether the user chooses the last part of the key, which then keeps its letter case.
static inline bool key_has_own_name(const Key *key) { return strstr(key->name, ".NAME"); }

// Gives each setting its row and the row's spelling, where there is one. `equation` may be NULL.
Status keys_recognise(Settings *settings, const Equation *equation);

// Refuses the first setting that has no row, the wrong shape, or belongs to another equation.
Status keys_check(Settings *settings, const Equation *equation);

// Reads the text of a case file and the options into reading->c, but for its tables.
Status case_resolve(Reading *reading, const char *name, const char *text,
                    const char *const *options, EquationList equations);
