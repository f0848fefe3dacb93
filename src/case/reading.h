// The text of one setting, as a value. A failure names the setting and its place.
#pragma once

#include "case/keys.h"

// `variables` as for formula_create; y is left out in one dimension.
Status read_formula(const Reading *reading, const Setting *setting, const char *variables,
                    Formula **formula);

Status read_number(const Reading *reading, const Setting *setting, double *value);

// One number or two.
Status read_pair(const Reading *reading, const Setting *setting, double values[2], int *count);

// A whole number from `low` to `high`.
Status check_count(const Reading *reading, const char *key, double value, double low, double high,
                   int *count);

// The place of the setting's text in a list of names.
Status read_choice(const Reading *reading, const Setting *setting, const char *choices, int *index);

// The absolute path, and a check that the file is there.
Status read_path(const Reading *reading, const Setting *setting, const char **path);
Status check_file(const Reading *reading, const Setting *setting, const char *path);

// A formula that is a plain number is written as one.
void write_formula(YamlWriter *out, const char *name, const char *text);

// ---- key_value.c ----

// Leaves *value alone if the case has no group.name. The group may be empty.
Status read_value(const Reading *reading, const char *group, const char *name,
                  const char *variables, const Value **value);
// The same for a value that is the rate of a source.
Status read_rate(const Reading *reading, const char *group, const char *name, const char *variables,
                 const Value **value);
void write_value(YamlWriter *out, const char *name, const Value *value);

// The members of a key that speak of its file. The path stays NULL if it has none.
Status read_data_file(const Reading *reading, const char *key, RasterFile *file);

// ---- key_place.c ----

// The same for the first aux field, whose raster stands in for the domain, the cells and the crs.
Status read_terrain_file(const Reading *reading, RasterFile *file);

// ---- key_functions.c ----

// A value for each primitive under a group. The second refuses the lack of one that has no default.
Status read_state(const Reading *reading, const char *group, const char *variables,
                  Primitives *state);
Status require_state(const Reading *reading, const char *group, const Primitives *state);
void write_state(YamlWriter *out, const Case *c, const char *group, const Primitives *state,
                 bool writes_zeros);

// ---- key_geometry.c ----

// A point inside the domain, or on its edge.
Status read_point(const Reading *reading, const Setting *setting, double at[2]);

// ---- key_entries.c ----

// Fills a zeroed entry from the settings at and under its key, such as "inflows.NAME".
typedef Status ReadEntry(const Reading *reading, const char *key, void *entry);

// Points the pointer at `list` to the entries of a group, in the order given and ended by a zeroed
// one. It stays NULL if there are none.
Status read_entries(const Reading *reading, const char *group, ReadEntry *read, size_t entry_size,
                    void *list);

// The NAME of "gauges.NAME", and the refusal of one that could not head a column.
const char *entry_name(const char *key);
Status check_entry_name(const Reading *reading, const char *key);

// ---- key_check.c ----

// "inflows.NAME", of a key at or under that.
KeyText entry_key(const Case *c, const char *key);
