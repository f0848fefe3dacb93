// Block-style YAML that every reader takes the same way: numbers as numbers, and text as text.
#pragma once

#include <stdbool.h>
#include <stdio.h>

typedef struct {
  FILE *stream;
  int depth;
  bool starts_item; // the next key is the first of an item of a list
} YamlWriter;

void open_group(YamlWriter *out, const char *name);
void open_item(YamlWriter *out); // of a list under a group, and closed as one is
void close_group(YamlWriter *out);

void write_literal(YamlWriter *out, const char *name, const char *yaml);
void write_text(YamlWriter *out, const char *name, const char *text);
void write_number(YamlWriter *out, const char *name, double value);

// [[a, b], [c, d], ...]
void write_pairs(YamlWriter *out, const char *name, const double (*pairs)[2], int count);

// [a, b], or a lone number.
void write_list(YamlWriter *out, const char *name, const double *values, int count);
