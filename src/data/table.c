#include "data/table.h"

#include <math.h>
#include <string.h>

#include "common/memory.h"
#include "data/number.h"
#include "data/table_columns.h"

// A series written along the lines has no header, few lines, and a first line that increases.
static bool runs_along_lines(const Columns *columns) {
  const Sheet *sheet = &columns->sheet;
  if (sheet->named_count == sheet->width || sheet->width < max_int(4, sheet->row_count + 1))
    return false;
  double before = -INFINITY, value;
  for (int k = columns->time_column; k < sheet->width; k++, before = value)
    if (!number_parse(sheet_cell(sheet, 0, k), &value) || value <= before) return false;
  return true;
}

// Of several, the second column is taken if the first is the time in plain numbers.
static Status choose_values(const Columns *columns, int *column) {
  const Sheet *sheet = &columns->sheet;
  if (runs_along_lines(columns))
    return REFUSE_ROW(sheet, 0,
                      "%d rows of %d numbers look like a series written along the lines: write a "
                      "row for each time, or give 'column'",
                      sheet->row_count, sheet->width);
  char names[MESSAGE_SIZE / 2] = "";
  int count = 0;
  for (int k = 0; k < sheet->width; k++) {
    if (!column_may_be_values(columns, k)) continue;
    if (count++ == 0) *column = k;
    append_word(names, sizeof names, column_text(sheet, k).text);
  }
  if (count == 0)
    return REFUSE_ROW(sheet, 0, "%s", "found times but no values: 'column' may name them");
  if (count > 1 && (columns->is_dated || columns->time_column > 0 || *column > 1))
    return REFUSE_ROW(sheet, 0, "several columns could be meant, so give 'column': %s", names);
  int next = columns->time_column + columns->time_span;
  while (next < *column && (!*sheet->headings[next].name || names_time(&sheet->headings[next])))
    next++;
  if (count > 1 || next < *column)
    report_doubt(columns->report,
                 "%s has %d columns, and the values are taken from %s alone: 'column' chooses%s",
                 sheet->path, sheet->width, column_text(sheet, *column).text,
                 sheet->header ? "" : ". A series must run down the lines, not along them");
  return OK;
}

// With only spaces between the cells, a short row does not show which of them it lacks.
static Status check_full_rows(const Sheet *sheet, int column) {
  int needed = sheet->width;
  while (needed > column + 1 && !column_has_numbers(sheet, needed - 1)) needed--;
  for (int row = 0; sheet->separator == ' ' && column > 1 && row < sheet->row_count; row++)
    if (sheet->rows[row].cell_count < needed)
      return REFUSE_ROW(sheet, row, "the row has %d columns of %d", sheet->rows[row].cell_count,
                        needed);
  return OK;
}

static void reverse(double *values, int count) {
  for (int i = 0, j = count - 1; i < j; i++, j--) {
    double kept = values[i];
    values[i] = values[j];
    values[j] = kept;
  }
}

// Dated records are often listed from the newest.
static Status put_in_order(const Columns *columns, Table *table) {
  const Sheet *sheet = &columns->sheet;
  int sign = columns->is_dated && table->times[table->count - 1] < table->times[0] ? -1 : 1;
  for (int row = 1; row < table->count; row++)
    if (sign * table->times[row] <= sign * table->times[row - 1])
      return REFUSE_ROW(sheet, row, "the times must increase, but '%s' follows '%s' in %s%s",
                        sheet_cell(sheet, row, columns->time_column),
                        sheet_cell(sheet, row - 1, columns->time_column),
                        column_text(sheet, columns->time_column).text,
                        columns->is_dated ? "" : ": if another holds them, give 'time_column'");
  if (sign < 0) reverse(table->times, table->count);
  if (sign < 0) reverse(table->values, table->count);
  return OK;
}

static Status scale_values(const TableFile *file, const Columns *columns, int column,
                           Table *table) {
  const Sheet *sheet = &columns->sheet;
  double least = INFINITY, most = -INFINITY;
  for (int row = 0; row < table->count; row++) {
    if (file->scale) table->values[row] *= file->scale;
    if (!isfinite(table->values[row]))
      return REFUSE_ROW(sheet, row, "%s", "the value is too large");
    least = fmin(least, table->values[row]);
    most = fmax(most, table->values[row]);
  }
  report_append(columns->report, ", t = %.10g to %.10g s; the value is %s", table->times[0],
                table->times[table->count - 1], column_text(sheet, column).text);
  if (file->scale) report_append(columns->report, " times %.10g", file->scale);
  report_append(columns->report, ", from %g to %g", least, most);
  if (!file->scale)
    doubt_unit(columns->report, file->path, sheet->headings[column].unit, file->unit);
  return OK;
}

static Status take_columns(const TableFile *file, Columns *columns, Table *table) {
  const Sheet *sheet = &columns->sheet;
  int column = 0;
  TRY(file->column ? column_find(sheet, "column", file->column, &column)
                   : choose_values(columns, &column));
  if (column >= columns->time_column && column < columns->time_column + columns->time_span)
    return FAIL(BAD_INPUT, "%s: %s is the time: give another 'column', or 'time_column'",
                file->path, column_text(sheet, column).text);
  table->count = sheet->row_count;
  table->times = columns->times;
  columns->times = NULL;
  TRY(ALLOCATE(table->values, table->count));
  TRY(column_read(columns, column, "value", false, table->values));
  TRY(check_full_rows(sheet, column));
  if (table->count < 2)
    return REFUSE_ROW(sheet, 0, "%s", "a table needs two rows or more, each a time and a value");
  TRY(columns_check_commas(columns));
  TRY(put_in_order(columns, table));
  return scale_values(file, columns, column, table);
}

static Status read_file(const TableFile *file, Table *table, FileReport *report) {
  Columns columns;
  Status status = columns_read(file->path, file->time_column, file->start, report, &columns);
  if (status == OK) status = take_columns(file, &columns, table);
  columns_free(&columns);
  return status;
}

static Status share_column(MPI_Comm comm, double **column, int count) {
  TRY(agree(comm, *column ? OK : ALLOCATE(*column, count)));
  TRY_MPI(MPI_Bcast(*column, count, MPI_DOUBLE, 0, comm));
  return OK;
}

static Status read_and_share(MPI_Comm comm, const TableFile *file, Table *table,
                             FileReport *report) {
  TRY(ON_FIRST_RANK(comm, read_file(file, table, report)));
  TRY_MPI(MPI_Bcast(report, sizeof *report, MPI_BYTE, 0, comm));
  TRY_MPI(MPI_Bcast(&table->count, 1, MPI_INT, 0, comm));
  TRY(share_column(comm, &table->times, table->count));
  return share_column(comm, &table->values, table->count);
}

Status table_read(MPI_Comm comm, const TableFile *file, Table *table, FileReport *report) {
  *table = (Table){0};
  *report = (FileReport){0};
  Status status = read_and_share(comm, file, table, report);
  if (status != OK) table_free(table);
  return status;
}

void table_doubt_span(const TableFile *file, const Table *table, double t_end, FileReport *report) {
  double first = table->times[0], last = table->times[table->count - 1], slack = 1e-9 * t_end;
  if (first <= slack && last >= t_end - slack) return;
  report_doubt(report,
               "%s covers t = %.10g to %.10g s, and the run t = 0 to %.10g s: beyond its rows, the "
               "nearest value holds%s",
               file->path, first, last, t_end,
               first > 1e8 && !file->start ? ". If the times count from 1970, give 'start'" : "");
}

// The last row at or before a time, or the first row.
static int row_before(const Table *table, double time) {
  int low = 0, high = table->count;
  while (high - low > 1) {
    int middle = low + (high - low) / 2;
    *(time < table->times[middle] ? &high : &low) = middle;
  }
  return low;
}

double table_value(const Table *table, double time) {
  const double *times = table->times, *values = table->values;
  int row = row_before(table, time);
  if (time <= times[row] || row == table->count - 1) return values[row];
  double weight = (time - times[row]) / (times[row + 1] - times[row]);
  return values[row] + weight * (values[row + 1] - values[row]);
}

double table_next_time(const Table *table, double time) {
  int row = row_before(table, time);
  if (table->times[row] <= time) row++;
  return row < table->count ? table->times[row] : INFINITY;
}

void table_free(Table *table) {
  free(table->times);
  free(table->values);
  *table = (Table){0};
}
