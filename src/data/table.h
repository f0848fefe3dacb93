// A quantity against time, from a text file of two columns.
#pragma once

#include "common/ranks.h"

typedef struct {
  int count;
  double *times, *values; // the times increase
} Table;

// Collective: rank 0 reads the file.
Status table_read(MPI_Comm comm, const char *path, Table *table);

// Linear between rows, and constant before the first and after the last.
double table_value(const Table *table, double time);

// The time of the first row after this time; infinite if there is none.
double table_next_time(const Table *table, double time);

void table_free(Table *table);
