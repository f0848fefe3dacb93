// The cells of one line of a table, and what a cell holds.
#include <stdio.h>
#include <string.h>

#include "common/memory.h"
#include "data/date.h"
#include "data/number.h"
#include "data/table_sheet.h"

enum { LONGEST_DATE = 6 }; // cells: 6 May 2024 12:10 AM EST

// A quote that does not open its cell is a character like any other, as in 12" pipe.
static char *take_cell(char **line, char separator, bool *is_last) {
  char *from = *line;
  while (*from == ' ' || (*from == '\t' && separator != '\t')) from++;
  char *cell = from, *to = from;
  bool quoted = *from == '"';
  for (from += quoted; *from && (quoted || *from != separator); from++)
    if (quoted && *from == '"' && from[1] != '"')
      quoted = false;
    else
      *to++ = *(from += quoted && *from == '"');
  *is_last = !*from;
  *line = from + !*is_last;
  *to = '\0';
  size_t length = strlen(cell = trim(cell));
  if (*cell == '\'' && length > 1 && cell[length - 1] == '\'') cell[length - 1] = '\0';
  return cell + (*cell == '\''); // with which a spreadsheet keeps "-5 m" as text
}

int split_cells(char *line, char separator, char **cells, int most) {
  bool in_runs = separator == ' ';
  if (in_runs && strchr(line = trim(line), '\t')) separator = '\t';
  int count = 0;
  for (bool is_last = false; !is_last; count++) {
    while (in_runs && is_space(*line)) line++;
    char *cell = take_cell(&line, separator, &is_last);
    if (count < most) cells[count] = cell;
  }
  return count;
}

void glance_at(const char *line, char separator, Glance *glance) {
  size_t length = strnlen(line, sizeof glance->text - 1);
  memcpy(glance->text, line, length);
  glance->text[length] = '\0';
  for (int k = 0; k < GLANCE_CELLS; k++) glance->cells[k] = glance->text + length;
  glance->count =
      min_int(split_cells(glance->text, separator, glance->cells, GLANCE_CELLS), GLANCE_CELLS);
  while (glance->count > 0 && !*glance->cells[glance->count - 1]) glance->count--;
}

bool cell_number(const char *cell, bool grouped, double *value) {
  if (number_parse(cell, value)) return true;
  size_t sign = strspn(cell, "+-"), length = sign + strspn(cell + sign, "0123456789");
  if (!grouped || length == sign || length > sign + 3 || strlen(cell) >= NAME_SIZE) return false;
  char plain[NAME_SIZE];
  memcpy(plain, cell, length);
  for (cell += length; (*cell == ' ' || *cell == '\'') && strspn(cell + 1, "0123456789") == 3;
       cell += 4, length += 3)
    memcpy(plain + length, cell + 1, 3);
  memcpy(plain + length, cell, strlen(cell) + 1);
  return number_parse(plain, value);
}

static const char GAP_MARKS[] =
    "nan na n/a null none inf infinity #n/a #div/0! #value! #ref! #num! #name?";

bool starts_with_gap_mark(const char *text) {
  char mark[NAME_SIZE];
  for (const char *marks = GAP_MARKS; next_word(&marks, mark);) {
    const char *rest = after_name(text, mark);
    if (rest && !is_name_character(*rest)) return true;
  }
  return false;
}

bool is_gap(const char *cell) {
  return !cell[strspn(cell, "-")] || word_index(GAP_MARKS, cell) >= 0;
}

bool is_meant_as_number(const char *cell) {
  return is_digit(cell[strspn(cell, "+-.,")]) || starts_with_gap_mark(cell);
}

const char *join_cells(char *const *cells, int count, char text[NAME_SIZE]) {
  *text = '\0';
  for (int k = 0; k < count; k++) {
    size_t used = strlen(text);
    snprintf(text + used, NAME_SIZE - used, "%s%s", k ? " " : "", cells[k]);
  }
  return text;
}

// A cell such as -5 after the time of day is a value, though it could be read as a zone.
int date_span(char *const *cells, int count) {
  for (int span = min_int(count, LONGEST_DATE); span > 0; span--) {
    char text[NAME_SIZE];
    Date date;
    double number;
    if (!*cells[span - 1] || !*cells[0]) continue;
    join_cells(cells, span, text);
    if (!date_parse(text, DAY_FIRST, &date) && !date_parse(text, MONTH_FIRST, &date)) continue;
    if (!date.has_zone || !number_parse(cells[span - 1], &number)) return span;
  }
  return 0;
}
