#include "data/table_columns.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/memory.h"
#include "data/number.h"

ColumnText column_text(const Sheet *sheet, int column) {
  ColumnText out;
  const char *name = sheet->headings[column].name;
  snprintf(out.text, sizeof out.text, *name ? "column %d '%s'" : "column %d", column + 1, name);
  return out;
}

// A name may be given with its unit or without.
static bool has_name(const Heading *heading, const char *name, bool exactly) {
  if (exactly) return !strcmp(heading->name, name);
  const char *rest = after_name(heading->name, name);
  return rest && strchr("([", rest[strspn(rest, " ")]);
}

Status column_find(const Sheet *sheet, const char *key, const char *wanted, int *column) {
  double number;
  if (number_parse(wanted, &number) && number >= 1 && number <= sheet->width &&
      number == floor(number)) {
    *column = (int)number - 1;
    return OK;
  }
  for (int exactly = 1; exactly >= 0; exactly--) {
    int count = 0;
    for (int k = 0; k < sheet->width; k++)
      if (has_name(&sheet->headings[k], wanted, exactly) && count++ == 0) *column = k;
    if (count == 1) return OK;
    if (count > 1)
      return FAIL(BAD_INPUT, "%s has %d columns named '%s': give '%s' a number, from 1",
                  sheet->path, count, wanted, key);
  }
  char names[MESSAGE_SIZE / 2] = "";
  for (int k = 0; k < sheet->width; k++)
    if (*sheet->headings[k].name) append_word(names, sizeof names, sheet->headings[k].name);
  return FAIL(BAD_INPUT, "%s has no column '%s': give '%s' a number from 1 to %d%s%s", sheet->path,
              wanted, key, sheet->width, *names ? ", or one of " : "", names);
}

// A column of "1.5m" has damaged numbers. One of notes may have a "2nd wave".
bool column_has_numbers(const Sheet *sheet, int column) {
  int lead = 0;
  for (int row = 0; row < sheet->row_count; row++) {
    const char *cell = sheet_cell(sheet, row, column);
    double unused;
    if (sheet_number(sheet, row, column, &unused)) return true;
    lead += is_meant_as_number(cell) ? 1 : -1;
  }
  return lead > 0;
}

bool column_increases(const Sheet *sheet, int column) {
  double before = -INFINITY, value;
  for (int row = 0; row < sheet->row_count; row++, before = value)
    if (!sheet_number(sheet, row, column, &value) || value <= before) return false;
  return true;
}

bool column_counts_rows(const Sheet *sheet, int column) {
  double first, value;
  if (!sheet_number(sheet, 0, column, &first) || (first != 0 && first != 1)) return false;
  for (int row = 1; row < sheet->row_count; row++)
    if (!sheet_number(sheet, row, column, &value) || value != first + row) return false;
  return true;
}

bool column_is_named_as_counter(const Sheet *sheet, int column) {
  return sheet->header &&
         (!*sheet->headings[column].name ||
          word_index("# i n no no. nr nr. id idx index row step ordinate record unnamed:_0",
                     sheet->headings[column].name) >= 0);
}

static bool is_constant(const Sheet *sheet, int column) {
  for (int row = 1; row < sheet->row_count; row++)
    if (strcmp(sheet_cell(sheet, row, column), sheet_cell(sheet, 0, column)) != 0) return false;
  return true;
}

// Before the time, a column that is constant names a station, and others number the rows.
bool column_may_be_values(const Columns *columns, int column) {
  const Sheet *sheet = &columns->sheet;
  int time = columns->time_column, after = time + columns->time_span;
  if ((column >= time && column < after) || !column_has_numbers(sheet, column)) return false;
  if (sheet->width == columns->time_span + 1) return true;
  const Heading *heading = &sheet->headings[column];
  if (names_time(heading) && heading->name[1] && column_increases(sheet, column)) return false;
  return column >= after || after == sheet->width ||
         !(is_constant(sheet, column) || column_counts_rows(sheet, column) ||
           column_is_named_as_counter(sheet, column));
}

static void note(int *first_line, int line, bool seen) {
  if (seen && !*first_line) *first_line = line;
}

static bool could_be_thousands(const char *cell, const char *mark) {
  cell += strspn(cell, "+-");
  size_t whole = strcspn(cell, mark);
  return whole >= 1 && whole <= 3 && cell[0] != '0' && strlen(cell) == whole + 4;
}

// 850 beside 1.200, or 1.200 where semicolons suggest that the decimal mark is a comma.
static void doubt_points(const Columns *columns, int column, const double *values) {
  const Sheet *sheet = &columns->sheet;
  bool is_likely = sheet->separator == ';';
  int first = -1;
  for (int row = 0; row < sheet->row_count; row++) {
    const char *cell = sheet_cell(sheet, row, column);
    if (!strchr(cell, '.'))
      is_likely |= fabs(values[row]) >= 10;
    else if (!could_be_thousands(cell, "."))
      return;
    else if (first < 0)
      first = row;
  }
  if (first >= 0 && is_likely)
    report_doubt(columns->report,
                 "%s:%d: '%s' is read as %s: if its point marks thousands, write the numbers "
                 "without it",
                 sheet->path, sheet->rows[first].number, sheet_cell(sheet, first, column),
                 number_format(values[first]).text);
}

// A mark for no data is told from a number by lying far from the others, or alone below zero. One
// that is negative and long leaves no doubt.
static Status check_no_data(const Columns *columns, int column, bool allows_gaps, double *values) {
  const Sheet *sheet = &columns->sheet;
  double least = 0, largest = 0;
  for (int row = 0; row < sheet->row_count; row++) {
    if (is_customary_no_data(values[row])) continue;
    least = fmin(least, values[row]);
    largest = fmax(largest, fabs(values[row]));
  }
  for (int row = 0, count = 0; row < sheet->row_count; row++) {
    double value = values[row];
    bool is_far = fabs(value) > 3 * largest && (value < 0 || largest > 0);
    if (!is_customary_no_data(value) || !(is_far || (value < 0 && least == 0))) continue;
    bool is_certain = value <= -999 || value >= 1e30;
    const char *cell = sheet_cell(sheet, row, column);
    if (is_certain && !allows_gaps)
      return REFUSE_ROW(sheet, row,
                        "%s is a mark for missing data: remove the row, or fill the gap", cell);
    if (count++ == 0)
      report_doubt(columns->report, "%s:%d: %s looks like a mark for missing data, %s", sheet->path,
                   sheet->rows[row].number, cell,
                   is_certain ? "and is left out" : "but is used as a value");
    if (is_certain) values[row] = NAN;
  }
  return OK;
}

Status column_read(Columns *columns, int column, const char *what, bool allows_gaps,
                   double *values) {
  const Sheet *sheet = &columns->sheet;
  for (int row = 0; row < sheet->row_count; row++) {
    const char *cell = sheet_cell(sheet, row, column);
    if (!sheet_number(sheet, row, column, &values[row])) {
      values[row] = NAN;
      if (allows_gaps && is_gap(cell)) continue;
      if (!*cell) return REFUSE_ROW(sheet, row, "the %s is missing", what);
      bool has_groups = strspn(cell, "+-0123456789., '") == strlen(cell) && strpbrk(cell, ", '");
      return REFUSE_ROW(sheet, row, "the %s '%s' is not a plain number, such as -1234.5%s", what,
                        cell, has_groups ? ": write no thousands separators" : "");
    }
    int line = sheet->rows[row].number;
    bool has_comma = strchr(cell, ',');
    note(&columns->marks.point, line, strchr(cell, '.'));
    note(&columns->marks.comma, line, has_comma);
    note(&columns->marks.decimal_comma, line, has_comma && !could_be_thousands(cell, ","));
  }
  doubt_points(columns, column, values);
  return column == columns->time_column ? OK : check_no_data(columns, column, allows_gaps, values);
}

// Where commas part the columns, "600,1,25" may be two numbers, and "600,1,250.5" too.
static Status check_width(const Columns *columns) {
  const Sheet *sheet = &columns->sheet;
  int named = sheet->header ? sheet->named_count : columns->time_column + columns->time_span + 1;
  int narrowest = sheet->width;
  for (int row = 0; row < sheet->row_count; row++)
    narrowest = min_int(narrowest, sheet->rows[row].cell_count);
  for (int row = 0; row < sheet->row_count; row++) {
    const char *extra = sheet_cell(sheet, row, named);
    if (!is_digit(*extra)) continue;
    if (sheet->separator == ',' && !columns->marks.point && !columns->marks.comma)
      return REFUSE_ROW(sheet, row, "%s",
                        "the commas may mark decimals or columns: write decimal points, separate "
                        "the columns with ';', or name each in a header");
    for (int k = 2; narrowest <= named && strchr(", ", sheet->separator) && k <= named; k++) {
      const char *before = sheet_cell(sheet, row, k - 1), *cell = sheet_cell(sheet, row, k);
      before += strspn(before, "+-");
      if (strspn(cell, "0123456789") == 3 && *before > '0' && strlen(before) <= 3 &&
          !before[strspn(before, "0123456789")])
        return REFUSE_ROW(sheet, row,
                          "this row has more columns than others, and '%s%c%s' may be one number: "
                          "write no thousands separators",
                          before, sheet->separator, cell);
    }
  }
  return OK;
}

Status columns_check_commas(const Columns *columns) {
  const char *path = columns->sheet.path;
  Marks marks = columns->marks;
  if (marks.comma && marks.point)
    return FAIL(BAD_INPUT,
                "%s: a number on line %d has a comma and one on line %d a point: use one decimal "
                "mark, and no thousands separators",
                path, marks.comma, marks.point);
  if (marks.comma && !marks.decimal_comma)
    return FAIL(BAD_INPUT, "%s:%d: the comma may mark decimals or thousands: use a point, or none",
                path, marks.comma);
  return check_width(columns);
}
