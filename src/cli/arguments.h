// The command line, sorted by whom each word is for.
#pragma once

#include "cli/commands.h"

typedef struct {
  const char *source;      // the case
  const char **case_words; // "-key value ...", ended by NULL
  char **petsc_words;      // the program's name and PETSc's options, ended by NULL
  char ts_options[2048];   // the value of that key
  CommandOptions options;
} Arguments;

// Sorts the words after the command, argv[1]. Free the result whether or not this succeeds.
Status arguments_sort(int argc, char **argv, Arguments *arguments);
void arguments_free(Arguments *arguments);

// Whether a word is this option, with one dash or two.
bool is_named(const char *word, const char *name);

// Sets *value, which must still be NULL, from the option at argv[*n], and moves n to its last word.
Status take_value(int argc, char **argv, int *n, const char **value);

// Whether a word is one of PETSc's options for TS and the solvers under it.
bool is_for_time_scheme(const char *word);
