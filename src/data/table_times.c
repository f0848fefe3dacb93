// Which column of a table is the time, and its times as seconds from the start of the run.
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "common/memory.h"
#include "data/number.h"
#include "data/table_columns.h"

// Three years. Times beyond it that lie nearer to `start` than to zero count from 1970.
static const double LEAST_UNIX_TIME = 1e8;

// The number that spreadsheets give to the first day of 1970.
static const double SPREADSHEET_1970 = 25569;

static int span_at(const Sheet *sheet, int row, int column) {
  const Line *line = &sheet->rows[row];
  return date_span(sheet->cells + line->first_cell + column, line->cell_count - column);
}

// Dates behind a time and a value are a remark, unless the case has a start to count them from.
static bool holds_times(const Sheet *sheet, int column, const Date *start) {
  if (!span_at(sheet, 0, column))
    return names_time(&sheet->headings[column]) && column_has_numbers(sheet, column);
  return start || column < 2 || !column_increases(sheet, 0) || column_is_named_as_counter(sheet, 0);
}

// The first column that holds dates or is named as a time. Otherwise the first that has numbers,
// unless it only counts the rows.
static Status choose_time_column(Columns *columns, const Date *start) {
  const Sheet *sheet = &columns->sheet;
  int *time = &columns->time_column;
  if (sheet->header && sheet->named_count + 1 == sheet->width && sheet->separator != ',' &&
      column_counts_rows(sheet, 0) && column_increases(sheet, 1) && names_time(sheet->headings) &&
      sheet_number(sheet, 0, sheet->width - 1, &(double){0}))
    return FAIL(BAD_INPUT,
                "%s:%d: the header names %d columns of %d: remove any row numbers, or give "
                "'time_column'",
                sheet->path, sheet->header->number, sheet->named_count, sheet->width);
  for (*time = 0; *time < sheet->width; ++*time)
    if (holds_times(sheet, *time, start)) return OK;
  for (*time = 0; *time < sheet->width - 1 && !column_has_numbers(sheet, *time);) ++*time;
  if (*time + 2 >= sheet->width || !column_counts_rows(sheet, *time) ||
      !column_increases(sheet, *time + 1))
    return OK;
  if (column_is_named_as_counter(sheet, *time))
    ++*time;
  else
    report_doubt(columns->report,
                 "%s: %s is taken for the time, though it may only count the rows: 'time_column' "
                 "settles it",
                 sheet->path, column_text(sheet, *time).text);
  return OK;
}

static const char *date_text(const Columns *columns, int row, char text[NAME_SIZE]) {
  const Sheet *sheet = &columns->sheet;
  const Line *line = &sheet->rows[row];
  int count = min_int(columns->time_span, line->cell_count - columns->time_column);
  return join_cells(sheet->cells + line->first_cell + columns->time_column, count, text);
}

// Any row that can be read in one order only settles it for all. So does the heading, or points
// between the numbers, which are written only where the day comes first.
static Status choose_order(const Columns *columns, DateOrder *order) {
  const Sheet *sheet = &columns->sheet;
  const char *heading = sheet->headings[columns->time_column].name;
  char text[NAME_SIZE];
  int doubtful = -1;
  for (int row = 0; row < sheet->row_count; row++) {
    Date one, other;
    bool day_first = date_parse(date_text(columns, row, text), DAY_FIRST, &one);
    bool month_first = date_parse(text, MONTH_FIRST, &other);
    *order = day_first ? DAY_FIRST : MONTH_FIRST;
    if (day_first != month_first) return OK;
    if (day_first && doubtful < 0 && one.seconds != other.seconds) doubtful = row;
  }
  *order = find_name(heading, "mm/dd") || find_name(heading, "mm-dd") ? MONTH_FIRST : DAY_FIRST;
  if (doubtful < 0 || *order == MONTH_FIRST || find_name(heading, "dd/mm") ||
      find_name(heading, "dd-mm"))
    return OK;
  date_text(columns, doubtful, text);
  if (text[strspn(text, "0123456789")] == '.') return OK;
  return REFUSE_ROW(sheet, doubtful,
                    "the date '%s' may have its day or its month first, and no row settles it: "
                    "write the year first, or put (dd/mm/yyyy) or (mm/dd/yyyy) in the heading",
                    text);
}

// "Date Time (GMT)", "time_utc".
static bool zone_of_headings(const Columns *columns, int *zone) {
  for (int k = 0; k < columns->time_span; k++) {
    char words[NAME_SIZE], word[NAME_SIZE];
    memcpy(words, columns->sheet.headings[columns->time_column + k].name, NAME_SIZE);
    blank_out(words, "()[]_,");
    for (const char *rest = words; next_word(&rest, word);)
      if (is_letter(*word) && zone_parse(word, zone)) return true;
  }
  return false;
}

static Status date_at(const Columns *columns, int row, DateOrder order, Date *date) {
  char text[NAME_SIZE];
  if (date_parse(date_text(columns, row, text), order, date)) return OK;
  return REFUSE_ROW(&columns->sheet, row,
                    "'%s' is not a date like those of the other rows, such as 2024-05-06 00:10",
                    text);
}

static Status refuse_without_start(const Columns *columns, int line, Date first) {
  return FAIL(BAD_INPUT,
              "%s:%d: the times are dates, so give the case 'start', the date and time of t = 0, "
              "such as start: %s",
              columns->sheet.path, line, date_format(first).text);
}

// A start without a zone is read on the table's clock, as that stood at the start. So the hour that
// summer time adds or drops does not shift the rows.
static Status read_dates(Columns *columns, const Date *given) {
  const Sheet *sheet = &columns->sheet;
  DateOrder order = DAY_FIRST;
  Date first, date;
  TRY(choose_order(columns, &order));
  TRY(date_at(columns, 0, order, &first));
  if (!given) return refuse_without_start(columns, sheet->rows[0].number, first);
  Date start = *given;
  double nearest = INFINITY;
  for (int row = 0; first.has_zone && !given->has_zone && row < sheet->row_count; row++) {
    TRY(date_at(columns, row, order, &date));
    if (fabs(date.seconds - start.seconds) >= nearest) continue;
    nearest = fabs(date.seconds - start.seconds);
    start = (Date){given->seconds, true, date.zone};
  }
  int zone = 0;
  bool heading_has_zone = zone_of_headings(columns, &zone);
  for (int row = 0; row < sheet->row_count; row++) {
    TRY(date_at(columns, row, order, &date));
    if (date.has_zone != first.has_zone)
      return REFUSE_ROW(sheet, row, "%s", "only some of the dates have a time zone");
    if (!date.has_zone && heading_has_zone) date = (Date){date.seconds, true, zone};
    columns->times[row] = seconds_since(start, date);
  }
  report_append(columns->report, ", as dates from %s%s", date_format(first).text,
                first.has_zone || heading_has_zone ? "" : " on the clock of 'start'");
  return OK;
}

// A title cannot be trusted to speak of the time column, nor passed over in silence.
static void doubt_titles(const Columns *columns) {
  const Sheet *sheet = &columns->sheet;
  char words[4 * NAME_SIZE], word[NAME_SIZE];
  for (const Line *line = sheet->titles; line < sheet->rows; line++) {
    snprintf(words, sizeof words, "%s", line->text);
    blank_out(words, "\t,;|.:=\"");
    for (const char *rest = words; next_word(&rest, word);) {
      Unit unit = unit_of_heading(word);
      bool is_clear =
          strpbrk(word, "([") || (strlen(word) > 2 && strchr("sSn", strchr(word, 0)[-1]));
      if (unit.quantity != DURATION || unit.si == 1 || !is_clear) continue;
      report_doubt(columns->report,
                   "%s:%d speaks of '%s', but the times are read as seconds: head their column "
                   "'time (%s)' or 'time (s)'",
                   sheet->path, line->number, unit.name, unit.name);
      return;
    }
  }
}

// Whether the heading names the date that the times count from: "hours since 2024-05-06 00:00".
static bool origin_of_heading(const Columns *columns, Date *date) {
  const Sheet *sheet = &columns->sheet;
  const char *since = find_name(sheet->headings[columns->time_column].name, " since ");
  if (!since) return false;
  char text[NAME_SIZE];
  snprintf(text, sizeof text, "%.*s", (int)strcspn(since, "()[]"), since);
  if (date_parse_iso(trim(text), date)) {
    int zone = 0;
    if (!date->has_zone && zone_of_headings(columns, &zone))
      *date = (Date){date->seconds, true, zone};
    return true;
  }
  if (strpbrk(text, "0123456789"))
    report_doubt(
        columns->report,
        "%s:%d: '%s' is not a date such as 2024-05-06 00:10, so the times are not counted from it",
        sheet->path, sheet->header->number, text);
  return false;
}

// The times count from a date in their heading, from 1970, or else from the start of the run.
static Status find_origin(Columns *columns, const Date *start, double *origin) {
  const Sheet *sheet = &columns->sheet;
  Date date;
  if (origin_of_heading(columns, &date)) {
    if (!start) return refuse_without_start(columns, sheet->header->number, date);
  } else {
    date = (Date){.has_zone = true};
    double first = columns->times[0];
    if (start && fabs((first - SPREADSHEET_1970) * 86400 - start->seconds) < LEAST_UNIX_TIME &&
        !sheet->headings[columns->time_column].unit.quantity)
      return REFUSE_ROW(sheet, 0,
                        "%g may be seconds, or a spreadsheet's number for a date: head its column "
                        "'time (s)', or 'days since 1899-12-30'",
                        first);
    if (!start || fabs(first) < LEAST_UNIX_TIME || fabs(first - start->seconds) >= fabs(first))
      return OK;
  }
  *origin = seconds_since(*start, date);
  report_append(columns->report, " since %s", date_format(date).text);
  return OK;
}

static Status read_numbers(Columns *columns, const Date *start) {
  const Sheet *sheet = &columns->sheet;
  Unit unit = sheet->headings[columns->time_column].unit;
  ColumnText column = column_text(sheet, columns->time_column);
  if (strchr(sheet_cell(sheet, 0, columns->time_column), ':'))
    return REFUSE_ROW(
        sheet, 0, "'%s' is neither a time in seconds nor a whole date, such as 2024-05-06 00:10",
        sheet_cell(sheet, 0, columns->time_column));
  TRY(column_read(columns, columns->time_column, "time", false, columns->times));
  if (word_index("m month months y yr yrs a year years hhmm hh.mm", unit.name) >= 0)
    return FAIL(BAD_INPUT, "%s:%d: %s has no plain unit of time: write s, min, h or d", sheet->path,
                sheet->header->number, column.text);
  if (unit.quantity != DURATION) {
    if (*unit.name)
      report_doubt(columns->report, "%s: %s is read as seconds, since '%s' is no unit of time",
                   sheet->path, column.text, unit.name);
    doubt_titles(columns);
    unit = unit_named("s");
  }
  report_append(columns->report, unit.si == 1 ? ", in seconds" : ", in units of %g s", unit.si);
  double origin = 0;
  for (int row = 0; row < sheet->row_count; row++) columns->times[row] *= unit.si;
  TRY(find_origin(columns, start, &origin));
  for (int row = 0; row < sheet->row_count; row++)
    if (!isfinite(columns->times[row] += origin))
      return REFUSE_ROW(sheet, row, "%s", "the time is too large");
  return OK;
}

Status columns_read(const char *path, const char *time_column, const Date *start,
                    FileReport *report, Columns *columns) {
  *columns = (Columns){.report = report, .time_span = 1};
  const Sheet *sheet = &columns->sheet;
  TRY(sheet_read(path, &columns->sheet));
  TRY(time_column ? column_find(sheet, "time_column", time_column, &columns->time_column)
                  : choose_time_column(columns, start));
  TRY(ALLOCATE(columns->times, sheet->row_count));
  // A spreadsheet leaves the time of day out at midnight, so the first row may be short.
  for (int row = 0; row < min_int(sheet->row_count, 2); row++) {
    int span = span_at(sheet, row, columns->time_column);
    columns->is_dated |= span > 0;
    columns->time_span = max_int(columns->time_span, span);
  }
  report_append(report, "a table of %d rows, from line %d; the time is %s", sheet->row_count,
                sheet->rows[0].number, column_text(sheet, columns->time_column).text);
  return columns->is_dated ? read_dates(columns, start) : read_numbers(columns, start);
}

void columns_free(Columns *columns) {
  sheet_free(&columns->sheet);
  free(columns->times);
  *columns = (Columns){0};
}
