// Which of the lines above a table's rows names its columns, and which gives their units.
#include <stdio.h>
#include <string.h>

#include "common/memory.h"
#include "data/table_sheet.h"

enum { LINES_TRIED = 50 };

static const char TIME_WORDS[] =
    "time times timestamp datetime date elapsed zeit datum temps tiempo";

// The first and last words of a heading, without what it has in brackets.
static int outer_words(const char *heading, char first[NAME_SIZE], char last[NAME_SIZE]) {
  char words[NAME_SIZE], word[NAME_SIZE];
  snprintf(words, sizeof words, "%.*s", (int)strcspn(heading, "(["), heading);
  blank_out(words, "_,/.-:");
  int count = 0;
  *first = *last = '\0';
  for (const char *rest = words; next_word(&rest, word); count++) {
    if (count == 0) memcpy(first, word, NAME_SIZE);
    memcpy(last, word, NAME_SIZE);
  }
  return count;
}

static bool has_time_word(const char *heading) {
  char first[NAME_SIZE], last[NAME_SIZE];
  int count = outer_words(heading, first, last);
  if (word_index("series history zone step", last) >= 0) return false;
  if (same_name(first, "t") && (count == 1 || unit_named(last).quantity == DURATION)) return true;
  const char *rest = after_name(first, "time"); // TimeHours
  return word_index(TIME_WORDS, first) >= 0 || word_index(TIME_WORDS, last) >= 0 ||
         (rest && unit_named(rest).quantity == DURATION);
}

// Alone, "min" and "second" may mean something else.
bool names_time(const Heading *heading) {
  char first[NAME_SIZE], last[NAME_SIZE];
  if (has_time_word(heading->name)) return true;
  if (heading->unit.quantity != DURATION) return false;
  return strpbrk(heading->name, "([") ||
         (outer_words(heading->name, first, last) == 1 && word_index("min second", first) < 0);
}

// Where spaces part the columns, they may also stand inside a heading. So a heading may end at each
// separator, at two spaces, at a word (with its bracket), at a bracket, or at the first word only.
typedef enum { AT_SEPARATORS, AT_TABS, AT_WIDE_SPACES, AT_WORDS, AT_BRACKETS, AT_FIRST, CUTS } Cut;

static void mark_cuts(char *line, Cut cut) {
  int depth = 0, count = 0;
  bool quoted = false;
  for (char *c = line; *c; c++) {
    quoted ^= *c == '"';
    depth += (*c == '(' || *c == '[') - (*c == ')' || *c == ']');
    if (*c == '\t') *c = cut == AT_WIDE_SPACES ? '\t' : ' ';
    if (*c != ' ' || c == line || is_space(c[-1]) || depth > 0 || quoted) continue;
    bool after_bracket = strchr(")]", c[-1]), ends_word = !strchr("([", c[strspn(c, " \t")]);
    if (cut == AT_WIDE_SPACES ? is_space(c[1])
        : cut == AT_BRACKETS  ? after_bracket
                              : (ends_word || after_bracket) && (cut == AT_WORDS || count++ == 0))
      *c = '\t';
  }
}

static bool is_sentence(char *const *cells, int count) {
  for (int k = 0; k < count; k++)
    if (word_index("in of is vs vs. versus against over at for the and", cells[k]) >= 0 ||
        (*cells[k] && strchr(":=,", strchr(cells[k], 0)[-1])))
      return true;
  return false;
}

typedef struct {
  Sheet *sheet;
  int date_column, date_span;
  char *copy, **cells; // of the line last tried: at least `width` cells, empty beyond the count
  int count;
} Search;

static int cut_line(Search *search, const Line *line, Cut cut) {
  const Sheet *sheet = search->sheet;
  char *text = memcpy(search->copy, line->text, strlen(line->text) + 1);
  for (int k = 0; k < sheet->width; k++) search->cells[k] = text + strlen(text);
  if (cut > AT_TABS) mark_cuts(text = trim(text), cut);
  if (cut > AT_TABS && !strchr(text, '\t')) return 1;
  char separator = cut == AT_SEPARATORS ? sheet->separator : cut == AT_TABS ? '\t' : ' ';
  if (cut == AT_SEPARATORS && separator == ' ' && !strchr(trim(text), '\t')) return 1;
  int count = split_cells(text, separator, search->cells, sheet->width);
  while (count > 0 && count <= sheet->width && !*search->cells[count - 1]) count--;
  return count;
}

// Leaves the line's cells in the search, if it has one for each column. A real separator leaves no
// doubt, so with one a line may have more or fewer.
static bool fits(Search *search, const Line *line) {
  const Sheet *sheet = search->sheet;
  int joined = search->date_span - 1;
  if (!line->text[strspn(line->text, " \t,;|-=_+:")]) return false; // a rule
  for (Cut cut = 0; cut < CUTS; cut++) {
    int count = search->count = cut_line(search, line, cut);
    if (count < 2 || (cut == AT_WORDS && is_sentence(search->cells, min_int(count, sheet->width))))
      continue;
    bool is_loose = cut == AT_FIRST || (cut > AT_SEPARATORS && sheet->separator != ' ');
    if (is_loose && (!has_time_word(search->cells[0]) || is_sentence(search->cells, 1))) continue;
    if (count == sheet->width) return true;
    if (cut == AT_SEPARATORS && sheet->separator != ' ') return !line->is_comment;
    if (sheet->separator == ' ' && joined && count + joined == sheet->width) {
      char **after = search->cells + search->date_column + 1,
           *empty = after[-1] + strlen(after[-1]);
      memmove(after + joined, after, (count - search->date_column - 1) * sizeof *after);
      for (int k = 0; k < joined; k++) after[k] = empty;
      search->count = sheet->width;
      return true;
    }
  }
  if (line->is_comment) return false;
  if ((search->count = cut_line(search, line, AT_SEPARATORS)) >= 2) return true;
  search->count = cut_line(search, line, AT_WORDS);
  return search->count >= 2 && search->count < sheet->width && has_time_word(search->cells[0]) &&
         !is_sentence(search->cells, search->count);
}

static Unit unit_of_cell(const char *cell) {
  return strchr("([", *cell) ? unit_of_heading(cell) : unit_named(cell);
}

typedef struct {
  bool fits, names_time, has_unit, is_all_units;
} Kind;

static Kind kind_of(Search *search, const Line *line) {
  Kind kind = {.fits = fits(search, line), .is_all_units = true};
  for (int k = 0; kind.fits && k < search->sheet->width; k++) {
    const char *cell = search->cells[k];
    Quantity quantity = unit_of_cell(cell).quantity;
    bool is_unit =
        (quantity && !is_digit(*cell) && !strpbrk(cell + 1, "([")) || *cell == '(' || *cell == '[';
    kind.names_time |= has_time_word(cell) || (unit_of_heading(cell).quantity == DURATION &&
                                               !is_unit && strpbrk(cell, "(["));
    kind.has_unit |= is_unit;
    kind.is_all_units &= is_unit || is_gap(cell);
  }
  return kind;
}

// The last line that names a time, or else the last that fits; but not a row of units, if another
// line can be had. A comment comes after a plain line of the same merit.
static const Line *choose_header(Search *search) {
  const Sheet *sheet = search->sheet;
  const Line *best = NULL;
  int best_merit = 0;
  for (int n = max_int(sheet->title_count - LINES_TRIED, 0); n < sheet->title_count; n++) {
    Kind kind = kind_of(search, &sheet->titles[n]);
    int merit = kind.names_time ? 6 : kind.is_all_units ? 2 : 4;
    merit += !sheet->titles[n].is_comment;
    if (search->count < sheet->width) merit -= 2;
    if (!kind.fits || merit < best_merit) continue;
    best = &sheet->titles[n];
    best_merit = merit;
  }
  return best;
}

static void add_units(Search *search) {
  for (int k = 0; k < search->sheet->width; k++) {
    Heading *heading = &search->sheet->headings[k];
    const char *cell = search->cells[k];
    if (is_gap(cell)) continue;
    size_t used = strlen(heading->name);
    snprintf(heading->name + used, NAME_SIZE - used, strchr("([", *cell) ? " %s" : " (%s)", cell);
    heading->unit = unit_of_cell(cell);
  }
}

static void set_headings(Search *search) {
  Sheet *sheet = search->sheet;
  sheet->header = choose_header(search);
  if (!sheet->header) return;
  bool is_all_units = kind_of(search, sheet->header).is_all_units;
  sheet->named_count = search->count;
  for (int k = 0; k < sheet->width; k++) {
    Heading *heading = &sheet->headings[k];
    snprintf(heading->name, NAME_SIZE, "%s", search->cells[k]);
    heading->unit = is_all_units ? unit_of_cell(heading->name) : unit_of_heading(heading->name);
  }
  for (const Line *line = sheet->header + 1; line < sheet->rows; line++) {
    Kind kind = kind_of(search, line);
    if (!kind.has_unit || !(kind.is_all_units || search->count == sheet->named_count)) continue;
    add_units(search);
    return;
  }
}

Status sheet_find_header(Sheet *sheet, int column, int span) {
  Search search = {sheet, .date_column = column, .date_span = span};
  size_t longest = 0;
  for (int n = 0; n < sheet->title_count; n++)
    if (strlen(sheet->titles[n].text) > longest) longest = strlen(sheet->titles[n].text);
  TRY(ALLOCATE(sheet->headings, sheet->width));
  for (int k = 0; k < sheet->width; k++) sheet->headings[k].unit.si = 1;
  Status status = ALLOCATE(search.copy, longest + 1);
  if (status == OK) status = ALLOCATE(search.cells, sheet->width);
  if (status == OK) set_headings(&search);
  free(search.copy);
  free(search.cells);
  return status;
}
