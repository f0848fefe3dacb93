// Users' text, printed so that each format takes it as text.
#pragma once

#include <stdio.h>

// One cell, `text` and then `suffix`.
void print_csv(FILE *file, const char *text, const char *suffix);
// With its quotation marks.
void print_json(FILE *file, const char *text);
void print_latex(FILE *file, const char *text);
void print_markdown(FILE *file, const char *text);
