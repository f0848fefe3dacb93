// Characters and names, judged the same way in every locale.
#pragma once

#include <stdbool.h>
#include <stddef.h>

static inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
static inline bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static inline char to_lower(char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; }
static inline bool is_letter(char c) { return to_lower(c) >= 'a' && to_lower(c) <= 'z'; }
static inline bool is_name_character(char c) { return is_letter(c) || is_digit(c) || c == '_'; }

// Names are the same in any letter case, and with '-', '_' or a space between their parts.
bool same_name(const char *a, const char *b);

// What follows `prefix` in `text` if the text starts with that name, or else NULL.
const char *after_name(const char *text, const char *prefix);

// The same for the first place in `text` that has the name.
const char *find_name(const char *text, const char *name);

// Cuts white space from both ends, in place.
char *trim(char *text);

// Turns each of these marks into a space, in place.
void blank_out(char *text, const char *marks);

// A path without its folders.
const char *base_name(const char *path);

enum { NAME_SIZE = 128 };

// Copies the next word of a list such as "gravity bed" and moves past it. NULL is an empty list.
bool next_word(const char **list, char word[NAME_SIZE]);

// The place of `name` in such a list, or -1.
int word_index(const char *list, const char *name);

// Copies the word at that place, and returns it.
const char *word_at(const char *list, int index, char word[NAME_SIZE]);

// Adds a word to the text "a, b, c", as far as it fits.
void append_word(char *text, size_t size, const char *word);

// Finds the known name nearest to an unknown one: offer each, then take the hint.
typedef struct {
  const char *unknown;
  int distance;
  char hint[NAME_SIZE + 32]; // "; did you mean 'cells'?", or empty if nothing is near
} Suggestion;

void suggest(Suggestion *suggestion, const char *known);
void suggest_words(Suggestion *suggestion, const char *list);
