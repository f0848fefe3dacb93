// A quantity against time, from a text file of columns.
#pragma once

#include "common/ranks.h"
#include "data/date.h"
#include "data/file_report.h"

// All but the path may be left out.
typedef struct {
  const char *path;
  const char *column, *time_column; // a name, or a number from 1
  double scale;
  const Date *start; // of the run
  const char *unit;  // that the values should have, if it is not SI
} TableFile;

typedef struct {
  int count;
  double *times, *values; // the times increase
} Table;

// Collective: rank 0 reads the file.
Status table_read(MPI_Comm comm, const TableFile *file, Table *table, FileReport *report);

// Doubts a table that does not cover the run.
void table_doubt_span(const TableFile *file, const Table *table, double t_end, FileReport *report);

// Linear between rows, and constant before the first and after the last.
double table_value(const Table *table, double time);

// The time of the first row after this time; infinite if there is none.
double table_next_time(const Table *table, double time);

void table_free(Table *table);
