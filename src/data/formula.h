// Formulas in x, y and t.
#pragma once

#include "common/status.h"

enum { MAX_FORMULA_LENGTH = 4000, MAX_DEFINITIONS = 100, MAX_NAMES = MAX_DEFINITIONS + 8 };

typedef struct Formula Formula;

// A named formula that later ones may use: the `define` key of a case. The list starts with
// the primitive fields, which have no text.
typedef struct {
  const char *name, *text;
} Definition;

// `variables` holds the letters that the formula may depend on: x, y, t, and U for the fields.
// D marks the text of a definition. The definitions must outlive the formula.
// The message of a failure gives the cause and the column; the caller adds the key.
Status formula_create(const char *text, const char *variables, const Definition *definitions,
                      int definition_count, Formula **formula);
double formula_value(Formula *formula, double x, double y, double t);
bool formula_uses(const Formula *formula, char variable);
const Definition *formula_definitions(const Formula *formula, int *count);
const char *formula_text(const Formula *formula);
void formula_destroy(Formula *formula);

// Whether a definition may have this name.
Status formula_check_name(const char *name);
