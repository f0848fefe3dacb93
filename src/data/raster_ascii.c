// ESRI ASCII grids: pairs of a keyword and a number, then the cells from the north-west.
#include <math.h>
#include <string.h>

#include "common/memory.h"
#include "data/number.h"
#include "data/raster_format.h"
#include "data/text.h"
#include "data/words.h"

// Where there is one for x and one for y, they are neighbours.
static const char KEYWORDS[] = "ncols nrows xllcorner yllcorner xllcenter yllcenter "
                               "xllcentre yllcentre dx dy cellsize nodata_value nodata";
enum { COUNT = 0, CORNER = 2, CENTER = 4, CENTRE = 6, STEP = 8, CELLSIZE = 10, NODATA, NODATA_TOO };

static const double DEFAULT_NO_DATA = -9999;

typedef struct {
  const char *path;
  TextFile text;
  char word[NAME_SIZE]; // the next to be used; empty at the end of the file
  long line, next_line;
  int columns, rows;
  long taken; // values so far
  double no_data;
} Reader;

static bool separates(int c) { return c == ';' || c == '"' || (c < 0x80 && is_space((char)c)); }

static void advance(Reader *reader) {
  int length = 0;
  for (int c; length < NAME_SIZE - 1 && (c = text_next(&reader->text)) != EOF;) {
    if (length == 0) reader->line = reader->next_line;
    reader->next_line += c == '\n';
    if (!separates(c))
      reader->word[length++] = c > ' ' && c <= '~' ? (char)c : '?';
    else if (length > 0)
      break;
  }
  reader->word[length] = '\0';
}

// As C libraries, GRASS and R write them.
static bool is_not_a_number(const char *word) {
  return word_index("nan -nan +nan -nan(ind) 1.#qnan -1.#ind inf -inf null na *", word) >= 0;
}

static Status take_number(Reader *reader, double *value) {
  if (!number_parse(reader->word, value)) {
    if (!is_not_a_number(reader->word))
      return FAIL(BAD_INPUT, "%s:%ld: '%s' is not a number%s", reader->path, reader->line,
                  reader->word, strchr(reader->word, ',') ? ": separate values with spaces" : "");
    *value = NAN;
  }
  advance(reader);
  return OK;
}

typedef struct {
  double values[NODATA_TOO];
  bool given[NODATA_TOO];
} Header;

static Status read_header(Reader *reader, Header *header) {
  advance(reader);
  while (is_letter(reader->word[0]) && !is_not_a_number(reader->word)) {
    int k = word_index(KEYWORDS, reader->word);
    if (k == CENTRE || k == CENTRE + 1) k += CENTER - CENTRE;
    if (k == NODATA_TOO) k = NODATA;
    if (k < 0 || header->given[k]) {
      Suggestion nearest = {.unknown = reader->word};
      if (k < 0) suggest_words(&nearest, KEYWORDS);
      return FAIL(BAD_INPUT, "%s:%ld: %s keyword '%s'%s", reader->path, reader->line,
                  k < 0 ? "unknown" : "repeated", reader->word, nearest.hint);
    }
    advance(reader);
    TRY(take_number(reader, &header->values[k]));
    header->given[k] = true;
  }
  return OK;
}

static Status read_axis(const char *path, const Header *header, int d, RasterGrid *grid) {
  const double *values = header->values;
  const bool *given = header->given;
  double count = values[COUNT + d], step = values[given[STEP + d] ? STEP + d : CELLSIZE];
  char axis = "xy"[d];
  if (!(count >= 1 && count <= MAX_RASTER_SIDE && count == floor(count)))
    return FAIL(BAD_INPUT, "%s: the header needs %s, a whole number from 1 to %d", path,
                d == 0 ? "ncols" : "nrows", MAX_RASTER_SIDE);
  if (!(step > 0))
    return FAIL(BAD_INPUT, "%s: the header needs a cellsize, or a d%c, above zero", path, axis);
  if (given[CORNER + d] == given[CENTER + d])
    return FAIL(BAD_INPUT, "%s: the header needs either %cllcorner or %cllcenter", path, axis,
                axis);
  grid->count[d] = (int)count;
  grid->step[d] = step;
  grid->low[d] = given[CORNER + d] ? values[CORNER + d] : values[CENTER + d] - step / 2;
  grid->descending[d] = d == 1;
  return OK;
}

static Status open_grid(Raster *raster) {
  const RasterFile *file = raster->file;
  Reader *reader;
  TRY(ALLOCATE(reader, 1));
  raster->reader = reader;
  reader->path = file->path;
  reader->next_line = 1;
  TRY(text_open(file->path, &reader->text));
  Header header = {.values[NODATA] = DEFAULT_NO_DATA};
  TRY(read_header(reader, &header));
  if (file->dataset)
    return FAIL(BAD_INPUT, "%s is an ESRI ASCII grid: it has no dataset '%s'", file->path,
                file->dataset);
  for (int d = 0; d < 2; d++) TRY(read_axis(file->path, &header, d, &raster->grid));
  reader->columns = raster->grid.count[0];
  reader->rows = raster->grid.count[1];
  reader->no_data = header.values[NODATA];
  report_append(raster->report, "an ESRI ASCII grid");
  return crs_beside(file->path, &raster->crs, raster->report);
}

// Reads up to the value number `end`, and leaves the last in *value.
static Status take_values(Reader *reader, long end, double *value) {
  for (; reader->taken < end; reader->taken++) {
    if (!reader->word[0])
      return FAIL(BAD_INPUT, "%s is short: it ends after %ld values, but the header has %d x %d",
                  reader->path, reader->taken, reader->columns, reader->rows);
    TRY(take_number(reader, value));
  }
  return OK;
}

static Status read_window(void *opened, Window window, double *values) {
  Reader *reader = opened;
  for (long row = window.start[1]; row < window.start[1] + window.size[1]; row++)
    for (int i = 0; i < window.size[0]; i++, values++) {
      TRY(take_values(reader, row * reader->columns + window.start[0] + i + 1, values));
      if (is_no_data(*values, reader->no_data)) *values = NAN;
    }
  return OK;
}

static Status read_to_end(void *opened) {
  Reader *reader = opened;
  TRY(take_values(reader, (long)reader->rows * reader->columns, &(double){0}));
  if (reader->word[0])
    return FAIL(BAD_INPUT, "%s:%ld: '%s' follows the %d x %d values that the header has",
                reader->path, reader->line, reader->word, reader->columns, reader->rows);
  return text_close(&reader->text, reader->path);
}

static void close_grid(void *opened) {
  Reader *reader = opened;
  if (reader->text.file) fclose(reader->text.file);
  free(reader);
}

bool is_esri_ascii(const char *path) {
  Reader reader = {0};
  if (text_open(path, &reader.text) != OK) return false;
  advance(&reader);
  fclose(reader.text.file);
  return word_index(KEYWORDS, reader.word) >= 0;
}

const RasterFormat ESRI_ASCII = {open_grid, read_window, read_to_end, close_grid};
