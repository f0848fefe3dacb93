#include "common/escape.h"

#include <stdbool.h>
#include <string.h>

#include "common/status.h"

// A spreadsheet would run a cell that starts like a formula; an apostrophe keeps it text.
void print_csv(FILE *file, const char *text, const char *suffix) {
  bool quoted = strpbrk(text, ",;\"\r\n\t") != NULL;
  if (quoted) fputc('"', file);
  if (text[0] && strchr("=+-@\t\r", text[0])) fputc('\'', file);
  for (; *text; text++) {
    if (*text == '"') fputc('"', file);
    fputc(*text, file);
  }
  fprintf(file, "%s%s", suffix, quoted ? "\"" : "");
}

void print_json(FILE *file, const char *text) {
  fputc('"', file);
  for (; *text; text++)
    if ((unsigned char)*text < ' ' || *text == '"' || *text == '\\')
      fprintf(file, "\\u%04x", *text);
    else
      fputc(*text, file);
  fputc('"', file);
}

void print_json_lines(FILE *file, const char *lines) {
  for (const char *line = lines; *line; line = strchr(line, '\n') + 1) {
    char text[MESSAGE_SIZE];
    snprintf(text, sizeof text, "%.*s", (int)strcspn(line, "\n"), line);
    fputs(line == lines ? "[\n    " : ",\n    ", file);
    print_json(file, text);
  }
  fputs(*lines ? "\n  ]" : "[]", file);
}

void print_json_pair(FILE *file, const char *name, int dim, const int pair[2]) {
  fprintf(file, dim == 1 ? "  \"%s\": [%d],\n" : "  \"%s\": [%d, %d],\n", name, pair[0], pair[1]);
}

void print_latex(FILE *file, const char *text) {
  for (; *text; text++)
    if (strchr("#$%&_{}", *text))
      fprintf(file, "\\%c", *text);
    else if (strchr("\\^~<>|\"", *text))
      fprintf(file, "\\texttt{\\char%d}", *text);
    else
      fputc((unsigned char)*text < ' ' ? ' ' : *text, file);
}

void print_markdown(FILE *file, const char *text) {
  for (; *text; text++) {
    if (strchr("\\`*_[]<>|#&$~", *text)) fputc('\\', file);
    fputc((unsigned char)*text < ' ' ? ' ' : *text, file);
  }
}
