#include "data/table_json.h"

#include <math.h>
#include <string.h>

#include "common/escape.h"
#include "common/memory.h"
#include "data/number.h"
#include "data/table_columns.h"

typedef struct {
  double *values; // NULL if the column is not printed, or has a fault
  char *fault;    // which matters only to whoever uses this column
} Series;

static void print_numbers(FILE *out, const double *values, int count) {
  for (int n = 0; n < count; n++)
    fprintf(out, "%s%s", n ? ", " : "[", isnan(values[n]) ? "null" : number_format(values[n]).text);
  fputc(']', out);
}

// An empty column keeps its place if it has a name.
static bool is_series(const Columns *columns, int column) {
  const Sheet *sheet = &columns->sheet;
  if (column_may_be_values(columns, column)) return true;
  for (int row = 0; row < sheet->row_count; row++)
    if (!is_gap(sheet_cell(sheet, row, column))) return false;
  return *sheet->headings[column].name;
}

// A last row that is short was cut off as it was written.
static Status check_rows(Columns *columns) {
  Sheet *sheet = &columns->sheet;
  int needed = sheet->width;
  while (needed > 0 && !column_may_be_values(columns, needed - 1)) needed--;
  if (needed == 0) return REFUSE_ROW(sheet, 0, "%s", "found times but no measurements");
  for (int row = 0; row < sheet->row_count; row++) {
    int count = sheet->rows[row].cell_count;
    if (count >= needed) continue;
    if (row == 0 || row < sheet->row_count - 1)
      return REFUSE_ROW(sheet, row, "the row has %d columns of %d", count, needed);
    report_doubt(columns->report, "%s:%d: the last row is cut short, and is left out", sheet->path,
                 sheet->rows[--sheet->row_count].number);
  }
  return OK;
}

// "Height (cm)" just above columns without names heads them all. Any other title may speak of
// something else.
static void take_unit_of_titles(Columns *columns) {
  Sheet *sheet = &columns->sheet;
  for (int k = 0; k < sheet->width; k++)
    if (sheet->headings[k].unit.quantity == DISTANCE) return;
  for (int n = sheet->title_count - 1; n >= 0; n--) {
    const char *title = sheet->titles[n].text;
    Unit unit = unit_of_heading(title);
    if (unit.quantity != DISTANCE || unit.si == 1 || !strpbrk(title, "([")) continue;
    if (!sheet->header && n == sheet->title_count - 1 && !strpbrk(title, "0123456789"))
      for (int k = 0; k < sheet->width; k++) sheet->headings[k].unit = unit;
    else
      report_doubt(columns->report,
                   "%s:%d speaks of '%s', but heads no column, so nothing is converted: put the "
                   "unit in the header, or give a scale of %g",
                   sheet->path, sheet->titles[n].number, unit.name, unit.si);
    return;
  }
}

static Status read_series(Columns *columns, Series *series) {
  const Sheet *sheet = &columns->sheet;
  for (int k = 0; k < sheet->width; k++) {
    if (!is_series(columns, k)) continue;
    TRY(ALLOCATE(series[k].values, sheet->row_count));
    Marks before = columns->marks;
    if (column_read(columns, k, "value", true, series[k].values) == OK) continue;
    columns->marks = before;
    free(series[k].values);
    series[k] = (Series){.fault = strdup(failure_message())};
    if (!series[k].fault) return OUT_OF_MEMORY;
  }
  return columns_check_commas(columns);
}

static void print_column(FILE *out, const Sheet *sheet, int column, const Series *series) {
  const Heading *heading = &sheet->headings[column];
  fprintf(out, "{\"number\": %d, \"name\": ", column + 1);
  print_json(out, heading->name);
  fputs(", \"unit\": ", out);
  print_json(out, heading->unit.quantity == DURATION ? "" : heading->unit.name);
  bool is_known = heading->unit.quantity && heading->unit.quantity != DURATION;
  fprintf(out, ", \"si\": %s", is_known ? number_format(heading->unit.si).text : "null");
  fputs(series->fault ? ", \"fault\": " : ", \"values\": ", out);
  if (series->fault) print_json(out, series->fault);
  if (series->values) print_numbers(out, series->values, sheet->row_count);
  fputc('}', out);
}

static void print_table(FILE *out, const Columns *columns, const Series *series) {
  const Sheet *sheet = &columns->sheet;
  fputs("{\"understood\": ", out);
  print_json(out, columns->report->understood);
  fputs(",\n \"notices\": [", out);
  for (int n = 0; n < columns->report->doubt_count; n++) {
    fputs(n ? ", " : "", out);
    print_json(out, columns->report->doubts[n]);
  }
  fputs("],\n \"time\": ", out);
  print_numbers(out, columns->times, sheet->row_count);
  fputs(",\n \"columns\": [", out);
  for (int k = 0, count = 0; k < sheet->width; k++) {
    if (!series[k].values && !series[k].fault) continue;
    fputs(count++ ? ",\n  " : "\n  ", out);
    print_column(out, sheet, k, &series[k]);
  }
  fputs("]}\n", out);
}

Status table_print_json(const TableFile *file, FILE *out) {
  FileReport report = {0};
  Columns columns;
  Series *series = NULL;
  Status status = columns_read(file->path, file->time_column, file->start, &report, &columns);
  if (status == OK) status = check_rows(&columns);
  if (status == OK) take_unit_of_titles(&columns);
  if (status == OK) status = ALLOCATE(series, columns.sheet.width);
  if (status == OK) status = read_series(&columns, series);
  if (status == OK) print_table(out, &columns, series);
  for (int k = 0; series && k < columns.sheet.width; k++) {
    free(series[k].values);
    free(series[k].fault);
  }
  free(series);
  columns_free(&columns);
  return status;
}
