// A sheet's columns as times and numbers. Both the solver's tables and the measurements for plots
// are read through here.
#pragma once

#include "data/date.h"
#include "data/table_sheet.h"

// The first line that shows each use of a mark among the numbers read so far, or 0.
typedef struct {
  int point, comma, decimal_comma;
} Marks;

typedef struct {
  Sheet sheet;
  FileReport *report;
  int time_column, time_span; // a date may take several columns
  bool is_dated;
  double *times; // seconds from the start of the run
  Marks marks;
} Columns;

// table_times.c. Reads the file, and its times. `time_column` and `start` may be NULL. Free the
// columns whether or not this succeeds.
Status columns_read(const char *path, const char *time_column, const Date *start,
                    FileReport *report, Columns *columns);
void columns_free(Columns *columns);

// table_columns.c

// By name, or by a number from 1. `key` is the one that gave it.
Status column_find(const Sheet *sheet, const char *key, const char *wanted, int *column);

typedef struct {
  char text[NAME_SIZE + 32];
} ColumnText;

// "column 2" or "column 2 'flow'".
ColumnText column_text(const Sheet *sheet, int column);

bool column_has_numbers(const Sheet *sheet, int column);
bool column_increases(const Sheet *sheet, int column);

// Whether it counts the rows, from 0 or 1; and whether its heading, or the lack of one, says so.
bool column_counts_rows(const Sheet *sheet, int column);
bool column_is_named_as_counter(const Sheet *sheet, int column);

// Whether it may hold the values: it has numbers, and is neither a time nor a label of the rows.
bool column_may_be_values(const Columns *columns, int column);

// A gap becomes NaN if `allows_gaps`, and is otherwise refused. `what` names a cell in messages.
Status column_read(Columns *columns, int column, const char *what, bool allows_gaps,
                   double *values);

// Once the columns are read: refuses commas that may mean two things.
Status columns_check_commas(const Columns *columns);
