#include "data/table.h"

#include <math.h>
#include <string.h>

#include "common/memory.h"
#include "data/number.h"
#include "data/text.h"
#include "data/words.h"

enum { MAX_TABLE_SIZE = 256 << 20, KEPT_FIELDS = 8, FIELD_SIZE = 128 };

// In the order they are tried on the first row. The comma is last, as it may be a decimal mark.
static const char SEPARATORS[] = ";| ,";

typedef struct {
  int count;
  char fields[KEPT_FIELDS][FIELD_SIZE];
  bool skips_a_cell; // two tabs follow the first field
} Row;

typedef struct {
  const char *path;
  Table *table;
  int capacity, line;
  char separator;     // 0 until the first row of numbers
  const char *header; // the last line of text before that row
  int header_line, named_columns, first_width;
  int time_column, value_column;
  int stray_line; // text after the rows: a footer, unless more rows follow
  // Evidence on what commas mean. Each is the first line that shows it, or 0.
  int point_line, comma_line, decimal_comma_line, wide_line;
} Reader;

// The separator ' ' stands for runs of white space, and in a line with tabs for those with a tab.
static Row split(const char *line, char separator) {
  Row row = {0};
  bool in_runs = separator == ' ';
  if (in_runs && strchr(line, '\t')) separator = '\t';
  for (int column = 0; *line; column++) {
    char field[FIELD_SIZE];
    int length = 0, tabs = 0;
    for (bool quoted = false; *line && (quoted || *line != separator); line++) {
      if (*line == '"') quoted = !quoted;
      if (*line != '"' && length < FIELD_SIZE - 1) field[length++] = *line;
    }
    field[length] = '\0';
    if (!in_runs && *line) line++;
    for (; is_space(*line); line++) tabs += *line == '\t';
    if (column == 0) row.skips_a_cell = in_runs && tabs > 1;
    const char *content = trim(field);
    if (column < KEPT_FIELDS) memcpy(row.fields[column], content, strlen(content) + 1);
    if (*content) row.count = column + 1;
  }
  return row;
}

static bool is_number(const char *field) {
  double unused;
  return field[0] != ',' && number_parse(field, &unused);
}

static bool starts_like_a_number(const char *text) { return is_digit(text[strspn(text, "+-.,")]); }

// What programs and spreadsheets write in a cell that has no number.
static bool starts_with_no_number(const char *text) {
  char mark[NAME_SIZE];
  for (const char *marks = "nan na n/a null inf infinity #n/a #div/0! #value! #ref! #num! #name?";
       next_word(&marks, mark);) {
    const char *rest = after_name(text, mark);
    if (rest && !is_name_character(*rest)) return true;
  }
  return false;
}

static bool is_meant_as_number(const char *field) {
  return starts_like_a_number(field) || starts_with_no_number(field);
}

// Tells a row whose time is damaged from a title or a footer, such as "Station 5" or "Total,12".
static bool is_meant_as_row(const Row *row) {
  bool has_letter = false, has_digit = false;
  for (const char *c = row->fields[0]; *c; c++) {
    has_letter |= is_letter(*c);
    has_digit |= is_digit(*c);
  }
  return is_number(row->fields[1]) &&
         (has_digit || !has_letter || starts_with_no_number(row->fields[0]));
}

// 0 for a title or a header. A first row whose value is damaged, such as "0, NaN", is neither.
static char find_separator(const char *line) {
  for (int strict = 1; strict >= 0; strict--)
    for (const char *separator = SEPARATORS; *separator; separator++) {
      Row row = split(line, *separator);
      if (!is_number(row.fields[0])) continue;
      bool is_blank = *separator != ' ' && strchr(line, *separator) && !row.fields[1][0];
      if (strict ? is_number(row.fields[1]) : is_blank || is_meant_as_number(row.fields[1]))
        return *separator;
    }
  return '\0';
}

static bool names_time(const char *field) {
  return after_name(field, "time") || (to_lower(field[0]) == 't' && strchr(" ([", field[1]));
}

// A header may put the time second of two columns, or behind an unnamed column of row numbers.
static Status read_header(Reader *reader, const Row *first) {
  Row header = split(reader->header, reader->separator);
  const char *path = reader->path;
  int line = reader->header_line, time = 0, kept = min_int(header.count, KEPT_FIELDS - 1);
  reader->first_width = first->count;
  reader->named_columns = max_int(header.count, 2);
  if (is_meant_as_row(&header) && header.count == first->count)
    return FAIL(BAD_INPUT, "%s:%d: the time '%s' is not a plain number: start a title with '#'",
                path, line, header.fields[0]);
  bool is_row_count = reader->header[0] != '0' && !strpbrk(reader->header, "+-.,");
  if (header.count == 1 && is_number(header.fields[0]) && !is_row_count)
    return FAIL(BAD_INPUT, "%s:%d: the time or the value is missing", path, line);
  while (time < kept && !names_time(header.fields[time])) time++;
  if (time == kept) return OK;
  if (time == 0 && header.count > 1 && header.count + 1 == first->count &&
      reader->separator != ',' && is_number(first->fields[header.count]))
    return FAIL(BAD_INPUT, "%s:%d: the header names %d columns of %d: remove any row numbers", path,
                line, header.count, first->count);
  // Split at spaces, a title has words where a header has columns.
  if (time == 0 || (reader->separator == ' ' && header.count != first->count)) return OK;
  if (time > 1 || (header.count > 2 && header.fields[0][0]))
    return FAIL(BAD_INPUT, "%s:%d: '%s' is column %d, but the time must come first", path, line,
                header.fields[time], time + 1);
  reader->time_column = 1;
  reader->value_column = header.count == 2 ? 0 : 2;
  return OK;
}

static void note(int *first_line, int line, bool seen) {
  if (seen && !*first_line) *first_line = line;
}

static bool could_be_thousands(const char *field) {
  field += strspn(field, "+-");
  size_t whole = strcspn(field, ",");
  return whole >= 1 && whole <= 3 && field[0] != '0' && strlen(field) == whole + 4;
}

static Status read_field(Reader *reader, const Row *row, int k, double *value) {
  const char *field = row->fields[k], *what = k == reader->time_column ? "time" : "value";
  if (!*field || (k == 1 && row->skips_a_cell && row->count < reader->first_width))
    return FAIL(BAD_INPUT, "%s:%d: the %s is missing", reader->path, reader->line, what);
  if (!number_parse(field, value))
    return FAIL(BAD_INPUT, "%s:%d: the %s '%s' is not a plain number, such as -1234.5",
                reader->path, reader->line, what, field);
  bool has_comma = strchr(field, ',');
  note(&reader->point_line, reader->line, strchr(field, '.'));
  note(&reader->comma_line, reader->line, has_comma);
  note(&reader->decimal_comma_line, reader->line, has_comma && !could_be_thousands(field));
  return OK;
}

static Status grow(double **array, int capacity) {
  double *grown = realloc(*array, capacity * sizeof *grown);
  if (!grown) return OUT_OF_MEMORY;
  *array = grown;
  return OK;
}

static Status add_row(Reader *reader, const Row *row) {
  Table *table = reader->table;
  int n = table->count;
  if (n == reader->capacity) {
    reader->capacity = 2 * n + 64;
    TRY(grow(&table->times, reader->capacity));
    TRY(grow(&table->values, reader->capacity));
  }
  TRY(read_field(reader, row, reader->time_column, &table->times[n]));
  TRY(read_field(reader, row, reader->value_column, &table->values[n]));
  note(&reader->wide_line, reader->line,
       reader->separator == ',' && row->count > reader->named_columns &&
           is_digit(row->fields[2][0]));
  if (n > 0 && table->times[n] <= table->times[n - 1])
    return FAIL(BAD_INPUT, "%s:%d: the times must increase, but %s follows %s", reader->path,
                reader->line, row->fields[reader->time_column],
                number_format(table->times[n - 1]).text);
  table->count++;
  return OK;
}

static char *without_comment(char *line) {
  char *mark = strchr(line, '#');
  while (mark && starts_with_no_number(mark)) mark = strchr(mark + 1, '#');
  if (mark) *mark = '\0';
  line = trim(line);
  if (*line == '%' || *line == '!' || !strncmp(line, "//", 2)) *line = '\0';
  return line;
}

static Status read_line(Reader *reader, const char *line) {
  if (!line[strspn(line, " \t,;|\"")]) return OK;
  bool is_first = !reader->separator;
  if (is_first) reader->separator = find_separator(line);
  if (!reader->separator) {
    reader->header = line;
    reader->header_line = reader->line;
    return OK;
  }
  Row row = split(line, reader->separator);
  if (is_first) TRY(read_header(reader, &row));
  if (!is_meant_as_number(row.fields[0]) && !is_meant_as_row(&row)) {
    note(&reader->stray_line, reader->line, true);
    return OK;
  }
  if (reader->stray_line)
    return FAIL(BAD_INPUT, "%s:%d: text among the rows: start a comment with '#'", reader->path,
                reader->stray_line);
  return add_row(reader, &row);
}

static Status check_commas(const Reader *reader) {
  if (reader->comma_line && reader->point_line)
    return FAIL(BAD_INPUT,
                "%s: a number on line %d has a comma and one on line %d a point: use one decimal "
                "mark, and no thousands separators",
                reader->path, reader->comma_line, reader->point_line);
  if (reader->comma_line && !reader->decimal_comma_line)
    return FAIL(BAD_INPUT, "%s:%d: the comma may mark decimals or thousands: use a point, or none",
                reader->path, reader->comma_line);
  if (reader->wide_line && !reader->point_line && !reader->comma_line)
    return FAIL(BAD_INPUT,
                "%s:%d: the commas may mark decimals or columns: separate the columns with ';', "
                "or name each in a header",
                reader->path, reader->wide_line);
  return OK;
}

static Status parse(const char *path, char *text, Table *table) {
  Reader reader = {.path = path, .table = table, .header = "", .value_column = 1};
  for (char *line; (line = strsep(&text, "\n"));) {
    reader.line++;
    TRY(read_line(&reader, without_comment(line)));
  }
  if (table->count < 2)
    return FAIL(BAD_INPUT, "%s: a table needs two rows or more, each a time in seconds and a value",
                path);
  return check_commas(&reader);
}

static Status read_file(const char *path, Table *table) {
  char *text;
  TRY(text_read(path, MAX_TABLE_SIZE, &text));
  Status status = parse(path, text, table);
  free(text);
  return status;
}

static Status share_column(MPI_Comm comm, double **column, int count) {
  TRY(agree(comm, *column ? OK : ALLOCATE(*column, count)));
  TRY_MPI(MPI_Bcast(*column, count, MPI_DOUBLE, 0, comm));
  return OK;
}

static Status read_and_share(MPI_Comm comm, const char *path, Table *table) {
  TRY(ON_FIRST_RANK(comm, read_file(path, table)));
  TRY_MPI(MPI_Bcast(&table->count, 1, MPI_INT, 0, comm));
  TRY(share_column(comm, &table->times, table->count));
  return share_column(comm, &table->values, table->count);
}

Status table_read(MPI_Comm comm, const char *path, Table *table) {
  *table = (Table){0};
  Status status = read_and_share(comm, path, table);
  if (status != OK) table_free(table);
  return status;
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
