#include "input/table.h"

#include <string.h>

#include "common/memory.h"
#include "input/number.h"
#include "input/text.h"
#include "input/words.h"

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
  int columns;        // that the header names, or 2
  int first_width;
  int stray_line; // text after the rows: a footer, unless more rows follow
  // Evidence on what commas mean. Each is the first line that shows it, or 0.
  int point_line, comma_line, decimal_comma_line, wide_line;
} Reader;

static Row split(const char *line, char separator) {
  Row row = {0};
  for (int column = 0; *line; column++) {
    char field[FIELD_SIZE];
    int length = 0, tabs = 0;
    for (bool quoted = false; *line; line++) {
      if (!quoted && (separator == ' ' ? is_space(*line) : *line == separator)) break;
      if (*line == '"') quoted = !quoted;
      if (*line != '"' && length < FIELD_SIZE - 1) field[length++] = *line;
    }
    field[length] = '\0';
    if (separator != ' ' && *line) line++;
    for (; is_space(*line); line++) tabs += *line == '\t';
    if (column == 0) row.skips_a_cell = separator == ' ' && tabs > 1;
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

static bool starts_like_a_number(const char *text) { return is_digit(text[strspn(text, "\"+-.")]); }

// Tells a damaged first row, such as "0, NaN", from a title that starts with a number.
static bool is_meant_as_value(const char *field) {
  return starts_like_a_number(field) || word_index("nan na n/a #n/a null inf - ?", field) >= 0;
}

static char find_separator(const char *line) {
  for (int strict = 1; strict >= 0; strict--)
    for (const char *separator = SEPARATORS; *separator; separator++) {
      Row row = split(line, *separator);
      if (!is_number(row.fields[0])) continue;
      bool is_blank = *separator != ' ' && strchr(line, *separator) && !row.fields[1][0];
      if (strict ? is_number(row.fields[1]) : is_blank || is_meant_as_value(row.fields[1]))
        return *separator;
    }
  return '\0';
}

static bool names_time(const char *field) {
  return after_name(field, "time") || (to_lower(field[0]) == 't' && strchr(" ([", field[1]));
}

static Status check_header(Reader *reader) {
  Row header = split(reader->header ? reader->header : "", reader->separator);
  reader->columns = max_int(header.count, 2);
  if (names_time(header.fields[0])) return OK;
  // Split at spaces, a title has words where a header has columns.
  if (reader->separator == ' ' && header.count != reader->first_width) return OK;
  for (int k = 1; k < min_int(header.count, KEPT_FIELDS); k++)
    if (names_time(header.fields[k]))
      return FAIL(BAD_INPUT, "%s: the header has '%s' in column %d: the time must come first",
                  reader->path, header.fields[k], k + 1);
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
  const char *field = row->fields[k], *what = k == 0 ? "time" : "value";
  if (!*field || (k == 1 && row->skips_a_cell && row->count < reader->first_width))
    return FAIL(BAD_INPUT, "%s:%d: the %s is missing", reader->path, reader->line, what);
  if (!number_parse(field, value))
    return FAIL(BAD_INPUT, "%s:%d: the %s '%s' is not a plain number", reader->path, reader->line,
                what, field);
  bool has_comma = strchr(field, ',');
  note(&reader->point_line, reader->line, strchr(field, '.'));
  note(&reader->comma_line, reader->line, has_comma);
  note(&reader->decimal_comma_line, reader->line, has_comma && !could_be_thousands(field));
  return OK;
}

static Status grow(double **array, int capacity) {
  double *grown = realloc(*array, capacity * sizeof *grown);
  if (!grown) return FAIL(BAD_INPUT, "out of memory for a table");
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
  TRY(read_field(reader, row, 0, &table->times[n]));
  TRY(read_field(reader, row, 1, &table->values[n]));
  note(&reader->wide_line, reader->line,
       reader->separator == ',' && row->count > reader->columns && is_digit(row->fields[2][0]));
  if (n > 0 && table->times[n] <= table->times[n - 1])
    return FAIL(BAD_INPUT, "%s:%d: the times must increase, but %s follows %s", reader->path,
                reader->line, row->fields[0], number_format(table->times[n - 1]).text);
  table->count++;
  return OK;
}

static Status read_line(Reader *reader, char *line) {
  line[strcspn(line, "#")] = '\0';
  if (!line[strspn(line, " \t,;|\"")]) return OK;
  line = trim(line);
  if (*line == '%' || *line == '!' || !strncmp(line, "//", 2)) return OK;
  if (!reader->separator) {
    reader->separator = find_separator(line);
    if (!reader->separator) {
      reader->header = line;
      return OK;
    }
    reader->first_width = split(line, reader->separator).count;
    TRY(check_header(reader));
  }
  Row row = split(line, reader->separator);
  if (row.fields[0][0] && !starts_like_a_number(row.fields[0]) && !is_number(row.fields[0])) {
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
  Reader reader = {.path = path, .table = table};
  for (char *line; (line = strsep(&text, "\n"));) {
    reader.line++;
    TRY(read_line(&reader, line));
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
  TRY(ON_ROOT(comm, read_file(path, table)));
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

double table_value(const Table *table, double time) {
  const double *times = table->times, *values = table->values;
  int low = 0, high = table->count - 1;
  if (time <= times[low]) return values[low];
  if (time >= times[high]) return values[high];
  while (high - low > 1) {
    int middle = low + (high - low) / 2;
    *(time < times[middle] ? &high : &low) = middle;
  }
  double weight = (time - times[low]) / (times[high] - times[low]);
  return values[low] + weight * (values[high] - values[low]);
}

void table_free(Table *table) {
  free(table->times);
  free(table->values);
  *table = (Table){0};
}
