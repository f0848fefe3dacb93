// A table's text as cells: its rows, and the headings above them. Nothing here knows which column
// is the time.
#pragma once

#include "common/status.h"
#include "data/units.h"

typedef struct {
  char *text;
  int number;                 // in the file, from 1
  bool is_comment;            // the text follows the comment's mark
  int first_cell, cell_count; // of a row
} Line;

typedef struct {
  char name[NAME_SIZE]; // as it was written, with its unit; empty if there is none
  Unit unit;
} Heading;

typedef struct {
  const char *path;
  char *text, **cells;
  char separator; // ' ' stands for spaces and tabs
  Line *titles;   // all the lines above the rows
  Line *rows;
  int title_count, row_count, width;
  Heading *headings;  // `width` of them
  const Line *header; // among the titles; NULL if none names the columns
  int named_count;    // how many columns it names
} Sheet;

// Free the sheet whether or not this succeeds.
Status sheet_read(const char *path, Sheet *sheet);
void sheet_free(Sheet *sheet);

static inline const char *sheet_cell(const Sheet *sheet, int row, int column) {
  const Line *line = &sheet->rows[row];
  return column < line->cell_count ? sheet->cells[line->first_cell + column] : "";
}

// NOLINTNEXTLINE(bugprone-macro-parentheses): the format is joined to a literal
#define REFUSE_ROW(sheet, row, format, ...)                                                        \
  FAIL(BAD_INPUT, "%s:%d: " format, (sheet)->path, (sheet)->rows[row].number, __VA_ARGS__)

// table_cells.c: one line, and one cell.

// Cuts a line into cells in place, keeps the first `most`, and returns how many there are. The
// separator ' ' stands for runs of spaces, and in a line with tabs for runs with a tab.
int split_cells(char *line, char separator, char **cells, int most);

// The first cells of a line, which is left whole.
enum { GLANCE_CELLS = 32 };
typedef struct {
  char text[1024], *cells[GLANCE_CELLS]; // empty beyond the count
  int count;                             // up to the last that is not empty
} Glance;

void glance_at(const char *line, char separator, Glance *glance);

// A number, whose thousands may be set apart by spaces or apostrophes if `grouped`.
bool cell_number(const char *cell, bool grouped, double *value);

static inline bool sheet_number(const Sheet *sheet, int row, int column, double *value) {
  return cell_number(sheet_cell(sheet, row, column), sheet->separator != ' ', value);
}

// Empty, a dash, or what programs write for no number: NaN, NA, #DIV/0!
bool is_gap(const char *cell);
bool starts_with_gap_mark(const char *text);
bool is_meant_as_number(const char *cell);

// How many of these cells make a date with its time of day and zone; 0 if they start none.
int date_span(char *const *cells, int count);

// Those cells as one text.
const char *join_cells(char *const *cells, int count, char text[NAME_SIZE]);

// table_header.c

// Sets the headings from the titles. `span` cells from `column` on make one date.
Status sheet_find_header(Sheet *sheet, int column, int span);

// "t", "Simulation Time (s)", "datetime", "hours", "Dauer (min)".
bool names_time(const Heading *heading);
