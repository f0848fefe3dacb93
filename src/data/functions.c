#include "data/functions.h"

#include <math.h>
#include <string.h>

#include "common/memory.h"

static double sign(double a) { return (a > 0) - (a < 0); }
static double modulo(double a, double b) { return a - b * floor(a / b); }

// Unlike fmin, these pass a NaN on, so that it is reported.
static double least(const double *a, int count) {
  double result = a[0];
  for (int i = 1; i < count; i++)
    if (a[i] < result || isnan(a[i])) result = a[i];
  return result;
}

static double greatest(const double *a, int count) {
  double result = a[0];
  for (int i = 1; i < count; i++)
    if (a[i] > result || isnan(a[i])) result = a[i];
  return result;
}

// clang-format off
static const MathFunction FUNCTIONS[] = {
  {"sin", .of_one = sin},     {"cos", .of_one = cos},     {"tan", .of_one = tan},
  {"asin", .of_one = asin},   {"acos", .of_one = acos},   {"atan", .of_one = atan},
  {"sinh", .of_one = sinh},   {"cosh", .of_one = cosh},   {"tanh", .of_one = tanh},
  {"asinh", .of_one = asinh}, {"acosh", .of_one = acosh}, {"atanh", .of_one = atanh},
  {"exp", .of_one = exp},     {"log", .of_one = log},     {"ln", .of_one = log},
  {"log2", .of_one = log2},   {"log10", .of_one = log10}, {"sqrt", .of_one = sqrt},
  {"cbrt", .of_one = cbrt},   {"erf", .of_one = erf},     {"erfc", .of_one = erfc},
  {"abs", .of_one = fabs},    {"sign", .of_one = sign},   {"floor", .of_one = floor},
  {"ceil", .of_one = ceil},   {"round", .of_one = round}, {"mod", .of_two = modulo},
  {"atan2", .of_two = atan2}, {"hypot", .of_two = hypot}, {"pow", .of_two = pow},
  {"min", .of_many = least},  {"max", .of_many = greatest},
};
// clang-format on

const MathFunction *find_function(const char *name) {
  for (int i = 0; i < LENGTH(FUNCTIONS); i++)
    if (same_name(name, FUNCTIONS[i].name)) return &FUNCTIONS[i];
  return NULL;
}

void suggest_functions(Suggestion *nearest) {
  for (int i = 0; i < LENGTH(FUNCTIONS); i++) suggest(nearest, FUNCTIONS[i].name);
}

int operand_length(const char *text) {
  const char *end = text;
  if (is_digit(*end) || *end == '.') {
    end += strspn(end, "0123456789.");
    if (to_lower(*end) != 'e') return (int)(end - text);
    const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
    if (is_digit(*exponent)) end = exponent + strspn(exponent, "0123456789");
  } else {
    while (is_name_character(*end)) end++;
  }
  return (int)(end - text);
}
