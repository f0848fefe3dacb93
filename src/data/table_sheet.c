// Finds the rows of a table among its titles, comments and footers. A line that may be a damaged
// row counts as a row, so that it is refused rather than dropped.
#include "data/table_sheet.h"

#include <string.h>

#include "common/memory.h"
#include "data/number.h"
#include "data/text.h"

enum { MAX_TABLE_SIZE = 256 << 20, MAX_TITLES = 10000, MAX_COLUMNS = 1 << 16 };

// In the order they are tried. The comma is last, as it may be a decimal mark.
static const char SEPARATORS[] = ";| ,";

static Line without_comment(char *text, int number) {
  char *start = text + strspn(text, " \t");
  // "#,time,flow" heads a column of row numbers.
  bool is_hash = *start == '#' && !starts_with_gap_mark(start);
  if (is_hash || *start == '%' || *start == '!' || !strncmp(start, "//", 2))
    return (Line){start + strspn(start, "#%!/"), number, .is_comment = true};
  bool quoted = false;
  for (char *c = start; *c; c++) {
    quoted ^= *c == '"';
    bool is_in_name = c > start && is_digit(c[1]) && is_letter(start[*start == '"']); // gauge #2
    if (*c != '#' || quoted || is_in_name || starts_with_gap_mark(c)) continue;
    *c = '\0';
    break;
  }
  return (Line){.text = text, .number = number};
}

// A spreadsheet puts a cell of several lines in quotes. Joins them, unless one starts like a row,
// and returns how many it added to the first.
static int join_quoted_lines(char *line) {
  int joined = 0;
  char *c = line + strcspn(line, "\"\n");
  for (; *c == '"'; c += 1 + strcspn(c + 1, "\"\n")) {
    char *open = c;
    c += 1 + strcspn(c + 1, "\"\n");
    while (*c == '\n' && !is_meant_as_number(c + 1) && c - open < NAME_SIZE)
      c += 1 + strcspn(c + 1, "\"\n");
    if (*c != '"' || (open > line && !strchr(",;|\t", open[-1])) || !strchr(",;|\t\n", c[1])) break;
    for (; open < c; open++)
      if (*open == '\n') *open = ' ', joined++;
  }
  return joined;
}

static Status split_lines(Sheet *sheet, int *count) {
  int most = 1, number = 0;
  for (const char *c = sheet->text; *c; c++) most += *c == '\n' && c[1] != '\n';
  TRY(ALLOCATE(sheet->titles, most));
  for (char *rest = sheet->text; rest;) {
    int joined = join_quoted_lines(rest);
    Line line = without_comment(strsep(&rest, "\n"), ++number);
    number += joined;
    if (line.text[strspn(line.text, " \t,;|\"")]) sheet->titles[(*count)++] = line;
  }
  return OK;
}

static bool is_number(const Sheet *sheet, const char *cell) {
  double unused;
  return *cell != ',' && cell_number(cell, sheet->separator != ' ', &unused);
}

// The cells that a number or a date takes from this column on.
static int time_span(const Sheet *sheet, const Glance *line, int column) {
  int span = date_span(line->cells + column, line->count - column);
  return span ? span : is_number(sheet, line->cells[column]);
}

// The column of the number or date that starts a row, or -1 for other lines. A plain row has a
// number next. If a table has none, two lines with numbers and text in the same places are rows.
static int key_column(const Sheet *sheet, const Line *line, const Line *next, bool plain) {
  Glance one, other;
  glance_at(line->text, sheet->separator, &one);
  int key = 0, numbers = 0;
  while (key < one.count && (plain ? !*one.cells[key] : !time_span(sheet, &one, key))) key++;
  int span = key < one.count ? time_span(sheet, &one, key) : 0;
  if (!span || key + span >= one.count) return -1;
  if (plain) return is_number(sheet, one.cells[key + span]) ? key : -1;
  if (!next) return -1;
  glance_at(next->text, sheet->separator, &other);
  for (int k = 0; k <= key; k++)
    if (time_span(sheet, &one, k) != (k < other.count ? time_span(sheet, &other, k) : 0)) return -1;
  for (int k = key + span; k < one.count; k++)
    numbers += time_span(sheet, &one, k) && k < other.count && time_span(sheet, &other, k);
  return numbers ? key : -1;
}

static Status refuse_without_rows(const Sheet *sheet, int count) {
  for (const Line *line = sheet->titles; line < sheet->titles + count; line++) {
    const char *text = line->text + strspn(line->text, " \t\"");
    size_t digits = strspn(text, "0123456789");
    if (line->is_comment || !digits) continue;
    return FAIL(BAD_INPUT,
                "%s:%d: found no rows: a table needs two rows or more, each %s, unlike '%.60s'",
                sheet->path, line->number,
                text[digits] == ':' ? "with a time in seconds, or a date before the time of day"
                                    : "a time in seconds or a date such as 2024-05-06 00:10, and "
                                      "a plain number",
                text);
  }
  return FAIL(BAD_INPUT,
              "%s: found no rows: a table needs two rows or more, each a time and a value",
              sheet->path);
}

static Status find_first_row(Sheet *sheet, int count, int *first, int *key) {
  const Line *lines = sheet->titles;
  for (int plain = 1; plain >= 0; plain--)
    for (*first = 0; *first < min_int(count, MAX_TITLES); ++*first) {
      if (lines[*first].is_comment) continue;
      int next = *first + 1;
      while (next < count && lines[next].is_comment) next++;
      for (const char *separator = SEPARATORS; *separator; separator++) {
        sheet->separator = *separator;
        *key = key_column(sheet, &lines[*first], next < count ? &lines[next] : NULL, plain);
        if (*key >= 0) return OK;
      }
    }
  return refuse_without_rows(sheet, count);
}

// Tells a row whose time is damaged from a title or a footer, such as "Station 5" or "Total,12".
static bool has_damaged_time(const Sheet *sheet, const Glance *line, int key) {
  bool has_letter = false, has_digit = false;
  for (const char *c = line->cells[key]; *c; c++) {
    has_letter |= is_letter(*c);
    has_digit |= is_digit(*c);
  }
  return is_number(sheet, line->cells[key + 1]) &&
         (has_digit || !has_letter || starts_with_gap_mark(line->cells[key]));
}

// Above the first sound row, "0,dry" is a row too, but not "2024 survey", whose number comes after
// that row's time, nor "100 year flood", nor the count of the rows.
static bool is_row_above(const Sheet *sheet, const Line *line, const Line *row, int key, int rows) {
  Glance above, below;
  glance_at(line->text, sheet->separator, &above);
  glance_at(row->text, sheet->separator, &below);
  const char *cell = above.cells[key];
  double time, next;
  if (date_span(below.cells + key, below.count - key))
    return above.count > key + 1 ? is_digit(*cell) && strlen(cell) == strlen(below.cells[key])
                                 : strchr(line->text, sheet->separator) && is_digit(*cell);
  if (!number_parse(cell, &time))
    return above.count == below.count && has_damaged_time(sheet, &above, key);
  bool is_whole = !strpbrk(cell, "+-.,") && *cell != '0', is_alone = above.count == key + 1;
  if (is_alone && is_whole && time <= rows) return false;
  if (is_alone ? !is_whole : is_meant_as_number(above.cells[key + 1])) return true;
  bool is_sentence = sheet->separator == ' ' && above.count > below.count && time != 0 &&
                     word_index("no not dry missing", above.cells[key + 1]) < 0;
  return !is_sentence && (!number_parse(below.cells[key], &next) || time <= next);
}

static bool is_row_below(const Sheet *sheet, const Line *line, int key) {
  Glance below;
  glance_at(line->text, sheet->separator, &below);
  if (key > 0 && key + 1 < below.count && !*below.cells[key]) return true;
  return is_meant_as_number(below.cells[key]) || has_damaged_time(sheet, &below, key) ||
         date_span(below.cells + key, below.count - key);
}

static Status gather_rows(Sheet *sheet, int count, int first, int key) {
  Line *lines = sheet->titles;
  for (int n = first - 1; n >= 0; n--) {
    if (lines[n].is_comment) continue;
    if (!is_row_above(sheet, &lines[n], &lines[first], key, count - first)) break;
    first = n;
  }
  sheet->title_count = first;
  sheet->rows = lines + first;
  int stray_line = 0;
  for (int n = first; n < count; n++) {
    if (lines[n].is_comment) continue;
    bool is_row = n == first || is_row_below(sheet, &lines[n], key);
    if (is_row && stray_line)
      return FAIL(BAD_INPUT, "%s:%d: text among the rows: start a comment with '#'", sheet->path,
                  stray_line);
    if (is_row) sheet->rows[sheet->row_count++] = lines[n];
    if (!is_row && !stray_line) stray_line = lines[n].number;
  }
  return OK;
}

static int count_cells(const char *line, char separator) {
  Glance glance;
  glance_at(line, separator, &glance);
  return glance.count;
}

// Tabs may align columns, or leave a cell empty. They do the latter in a line that would
// otherwise be short of this many cells; but never if a full row is aligned with them.
static int full_width(const Sheet *sheet) {
  int width = 0;
  for (int row = 0; row < sheet->row_count; row++)
    if (strchr(sheet->rows[row].text, '\t'))
      width = max_int(width, count_cells(sheet->rows[row].text, ' '));
  for (int n = 0; n < sheet->title_count; n++)
    if (strchr(sheet->titles[n].text, '\t') &&
        count_cells(sheet->titles[n].text, '\t') == count_cells(sheet->rows[0].text, '\t'))
      width = max_int(width, count_cells(sheet->titles[n].text, ' '));
  for (int row = 0; row < sheet->row_count; row++)
    if (strstr(sheet->rows[row].text, "\t\t") && count_cells(sheet->rows[row].text, ' ') == width &&
        count_cells(sheet->rows[row].text, '\t') > width)
      return 0;
  return width == GLANCE_CELLS ? MAX_COLUMNS : width;
}

static Status split_rows(Sheet *sheet) {
  int most = 0, used = 0, full = sheet->separator == ' ' ? full_width(sheet) : 0;
  for (int row = 0; row < sheet->row_count; row++, most++)
    for (const char *c = sheet->rows[row].text; *c; c++)
      most += *c == '\t' || (*c == sheet->separator && (*c != ' ' || c[1] != ' '));
  TRY(ALLOCATE(sheet->cells, most));
  for (Line *row = sheet->rows; row < sheet->rows + sheet->row_count; row++) {
    bool has_gaps = full && strchr(row->text, '\t') && count_cells(row->text, ' ') < full;
    row->first_cell = used;
    row->cell_count = split_cells(row->text, has_gaps ? '\t' : sheet->separator,
                                  sheet->cells + used, most - used);
    for (int k = sheet->width; k < row->cell_count; k++)
      if (*sheet->cells[used + k]) sheet->width = k + 1;
    used += row->cell_count;
    if (sheet->width > MAX_COLUMNS)
      return REFUSE_ROW(sheet, row - sheet->rows, "a table may have %d columns", MAX_COLUMNS);
  }
  return OK;
}

Status sheet_read(const char *path, Sheet *sheet) {
  *sheet = (Sheet){.path = path};
  int count = 0, first = 0, key = 0;
  TRY(text_read_plain(path, MAX_TABLE_SIZE, &sheet->text));
  if (!strncmp(sheet->text, "PK\3\4", 4) || !strncmp(sheet->text, "ÐÏ\x11", 5))
    return FAIL(BAD_INPUT, "%s is a workbook or an archive: save the table as CSV", path);
  TRY(split_lines(sheet, &count));
  TRY(find_first_row(sheet, count, &first, &key));
  if (key + 1 >= GLANCE_CELLS) return refuse_without_rows(sheet, count);
  TRY(gather_rows(sheet, count, first, key));
  TRY(split_rows(sheet));
  const Line *row = &sheet->rows[0];
  for (int k = key; k < row->cell_count; k++) {
    int span = date_span(sheet->cells + row->first_cell + k, row->cell_count - k);
    if (span) return sheet_find_header(sheet, k, span);
  }
  return sheet_find_header(sheet, key, 1);
}

void sheet_free(Sheet *sheet) {
  free(sheet->text);
  free(sheet->cells);
  free(sheet->titles);
  free(sheet->headings);
  *sheet = (Sheet){0};
}
