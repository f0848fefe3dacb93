// Numbers to and from text, whatever locale the host program has set.
#pragma once

#include <stdbool.h>

// Whether all of `text` is a finite decimal number. A comma may stand for the point, and Fortran's
// D for the E of the exponent.
bool number_parse(const char *text, double *value);

// Whether a value is one that files use for no data: -9999, 99.99, -32768, or 1e30 and beyond.
bool is_customary_no_data(double value);

// The fewest digits that restore the value, in a form that every YAML reader takes for a number.
typedef struct {
  char text[40];
} NumberText;

NumberText number_format(double value);
