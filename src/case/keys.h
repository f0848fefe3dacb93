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
  Mesh raster;                // if the case leaves out the domain or the cells
  Crs crs;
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
  const Key *members; // of a group
} KeyType;

// The weakest comparison of two cases that includes the key, then the keys that none does.
typedef enum { PROBLEM = SAME_PROBLEM, RUN = SAME_RUN, FREE, UNRECORDED } Role;

// A table of keys is ended by a row without a name.
struct Key {
  const char *name; // SIDE, FIELD, CONSERVED, VALUE, NAME and N stand for several
  const KeyType *type;
  const char *help;
  size_t offset;        // of its member in Case; without one, it is kept among the others
  Role role;            // a member has its group's
  const char *fallback; // the default, as a user would write it
  bool required;
  bool is_ordered;     // its members head columns, so their order is part of it
  double low, high;    // the range of a number
  bool may_equal_low;  // or else it must lie above
  const char *choices; // in the order of the field's enum
  const char *unit;    // of a value, if it is not SI
  const char *before;  // the general key that it goes in front of, if it is not one itself
};

#define MEMBER(name) .offset = offsetof(Case, name)
#define ABOVE(least) .low = (least), .high = INFINITY
#define FROM(least, most) .low = (least), .high = (most), .may_equal_low = true

extern const Key GENERAL_KEYS[];

// key_scalars.c
extern const KeyType NUMBER_KEY, NUMBER_OR_AUTO_KEY, SAFEGUARD_KEY, COUNT_KEY, DURATION_KEY,
    BOOLEAN_KEY, CHOICE_KEY, FOLDER_KEY, TEXT_KEY, FORMULA_MEMBER, PAIR_MEMBER, FILE_MEMBER,
    NAME_MEMBER;
// key_value.c
extern const KeyType RATE_KEY, VALUE_IN_SPACE_KEY, VALUE_MEMBER, VALUE_IN_SPACE_MEMBER,
    VALUE_IN_TIME_MEMBER, VALUE_OR_STATE_MEMBER, VECTOR_KEY;
// key_place.c
extern const KeyType START_KEY, CRS_KEY;
// key_geometry.c and key_sides.c
extern const KeyType DOMAIN_KEY, CELLS_KEY, GAUGES_KEY, BOUNDARY_KEY;
// key_functions.c
extern const KeyType EQUATION_KEY, DEFINE_KEY, INITIAL_KEY, EXACT_KEY;

// Gives the stretches what they take from keys that are read after `boundary`.
void complete_stretches(const Case *c);

// The row for the part of a key before its first dot, or NULL.
const Key *key_of_group(const Key *keys, const char *key);

// For `kinflux -help`: on standard output.
void keys_print(const Key *keys, const char *group);

// Gives each setting its row and the row's spelling, where there is one.
Status keys_recognise(Settings *settings, const Case *c);

// Refuses the first setting that has no row, the wrong shape, or belongs to another equation.
Status keys_check(Settings *settings, const Case *c);

// Reads the text of a case file and the options into reading->c, but for its tables.
Status case_resolve(Reading *reading, const char *name, const char *text,
                    const char *const *options, const Catalogue *catalogue);
