// A table of errors and experimental orders of convergence, in each of its formats.
#pragma once

#include <limits.h>
#include <stdio.h>

#include "analysis/errors.h"

enum { MAX_SIZES = 32 };

#define EOC_FILE "eoc.csv"

typedef struct {
  const Case *c;
  char against[PATH_MAX + 64]; // "the exact solution"
  int count, cells[MAX_SIZES]; // along x, increasing
  Errors errors[MAX_SIZES];
} EocTable;

// For a terminal: as eoc.md, but with the names as they are.
void eoc_print(FILE *file, const EocTable *table);

// eoc.md, eoc.tex and, last, eoc.csv. For rank 0.
Status eoc_write(const EocTable *table, const char *folder);
