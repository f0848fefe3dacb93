#include "data/words.h"

#include <stdio.h>
#include <string.h>

#include "common/memory.h"

static char fold(char c) { return c == '-' || c == ' ' ? '_' : to_lower(c); }

const char *after_name(const char *text, const char *prefix) {
  for (; *prefix; text++, prefix++)
    if (fold(*text) != fold(*prefix)) return NULL;
  return text;
}

const char *find_name(const char *text, const char *name) {
  const char *rest = NULL;
  while (*text && !rest) rest = after_name(text++, name);
  return rest;
}

bool same_name(const char *a, const char *b) {
  const char *rest = after_name(a, b);
  return rest && !*rest;
}

char *trim(char *text) {
  while (is_space(*text)) text++;
  size_t length = strlen(text);
  while (length > 0 && is_space(text[length - 1])) text[--length] = '\0';
  return text;
}

void blank_out(char *text, const char *marks) {
  while ((text = strpbrk(text, marks))) *text++ = ' ';
}

const char *base_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

bool next_word(const char **list, char word[NAME_SIZE]) {
  if (!*list) return false;
  *list += strspn(*list, " ");
  size_t length = strcspn(*list, " ");
  snprintf(word, NAME_SIZE, "%.*s", (int)length, *list);
  *list += length;
  return length > 0;
}

int word_index(const char *list, const char *name) {
  char word[NAME_SIZE];
  for (int i = 0; next_word(&list, word); i++)
    if (same_name(word, name)) return i;
  return -1;
}

const char *word_at(const char *list, int index, char word[NAME_SIZE]) {
  while (next_word(&list, word) && index > 0) index--;
  return word;
}

void append_word(char *text, size_t size, const char *word) {
  size_t used = strlen(text);
  snprintf(text + used, size - used, "%s%s", used ? ", " : "", word);
}

// The fewest insertions, deletions, replacements and swaps of neighbours that turn a into b.
static int edit_distance(const char *a, int m, const char *b, int n) {
  int rows[3][NAME_SIZE] = {{0}};
  for (int i = 0; i <= m; i++) {
    int *row = rows[i % 3], *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
    for (int j = 0; j <= n; j++) {
      row[j] = i + j;
      if (i == 0 || j == 0) continue;
      row[j] = min_int(min_int(above[j], row[j - 1]) + 1,
                       above[j - 1] + (fold(a[i - 1]) != fold(b[j - 1])));
      if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) && fold(a[i - 2]) == fold(b[j - 1]))
        row[j] = min_int(row[j], two_above[j - 2] + 1);
    }
  }
  return rows[m % 3][n];
}

void suggest(Suggestion *suggestion, const char *known) {
  const char *unknown = suggestion->unknown;
  int m = (int)strnlen(unknown, NAME_SIZE - 1), n = (int)strnlen(known, NAME_SIZE - 1);
  int distance = edit_distance(unknown, m, known, n);
  bool shortened = m >= 3 && after_name(known, unknown);
  bool lengthened = n >= 3 && after_name(unknown, known);
  if (distance > (max_int(m, n) + 1) / 3 && !shortened && !lengthened) return;
  if (suggestion->hint[0] && distance >= suggestion->distance) return;
  suggestion->distance = distance;
  snprintf(suggestion->hint, sizeof suggestion->hint, "; did you mean '%.*s'?", n, known);
}

void suggest_words(Suggestion *suggestion, const char *list) {
  char word[NAME_SIZE];
  while (next_word(&list, word)) suggest(suggestion, word);
}
