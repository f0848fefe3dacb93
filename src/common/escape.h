// Users' text, printed so that each format takes it as text.
#pragma once

#include <stdio.h>

// One cell, `text` and then `suffix`.
void print_csv(FILE *file, const char *text, const char *suffix);
// With its quotation marks.
void print_json(FILE *file, const char *text);
// A list of the lines, each ended by a new line, as the value of a member.
void print_json_lines(FILE *file, const char *lines);
// A whole member, with its comma: a list of the first `dim` numbers.
void print_json_pair(FILE *file, const char *name, int dim, const int pair[2]);
void print_latex(FILE *file, const char *text);
void print_markdown(FILE *file, const char *text);
