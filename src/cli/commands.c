#include "cli/commands.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

Status parse_count(const char *option, const char *text, int least, int *count) {
  Formula *formula = NULL;
  double value =
      formula_create(text, "", NULL, 0, &formula) == OK ? formula_value(formula, 0, 0, 0) : NAN;
  formula_destroy(formula);
  if (!(value >= least && value <= INT_MAX && value == floor(value)))
    return FAIL(BAD_INPUT, "option -%s: `%s` is not a whole number of at least %d", option, text,
                least);
  *count = (int)value;
  return OK;
}

void say(const char *format, ...) {
  if (rank_of(MPI_COMM_WORLD) != 0) return;
  va_list arguments;
  va_start(arguments, format);
  vprintf(format, arguments);
  va_end(arguments);
  fflush(stdout);
}

Extent extent_of(int dim, const int size[2]) {
  Extent extent;
  snprintf(extent.text, sizeof extent.text, dim == 1 ? "%d" : "%d x %d", size[0], size[1]);
  return extent;
}
