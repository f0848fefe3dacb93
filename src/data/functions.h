// The words of a formula: its functions, and where a name or a number ends.
#pragma once

#include "data/formula.h"
#include "data/words.h"

// It has one of the three.
typedef struct {
  const char *name;
  double (*of_one)(double);
  double (*of_two)(double, double);
  double (*of_many)(const double *, int);
} MathFunction;

const MathFunction *find_function(const char *name);
void suggest_functions(Suggestion *nearest);

// Of the name or the number that starts a text; 0 if neither does.
int operand_length(const char *text);
