#include "output/eoc_table.h"

#include "common/escape.h"
#include "storage/files.h"

// Between size n and the one before. It is not finite for the first, or if an error is zero.
static double order_of(const EocTable *table, int n, int k, Norm norm) {
  if (n == 0) return NAN;
  return log(table->errors[n - 1].of[k][norm] / table->errors[n].of[k][norm]) /
         log((double)table->cells[n] / table->cells[n - 1]);
}

static bool has_errors(const EocTable *table, int k) {
  bool known = true;
  for (int n = 0; n < table->count; n++) known &= table->errors[n].known[k];
  return known;
}

static void print_as_csv(FILE *file, const void *data) {
  const EocTable *table = data;
  fputs("cells,field,norm,error,order\n", file);
  for (int n = 0; n < table->count; n++)
    for (int k = 0; k < ERROR_ROWS; k++)
      for (Norm norm = 0; has_errors(table, k) && norm < NORM_COUNT; norm++) {
        fprintf(file, "%d,%s,%s,%.17g,", table->cells[n], error_name(table->c->equation, k),
                norm_names[norm], table->errors[n].of[k][norm]);
        if (isfinite(order_of(table, n, k, norm)))
          fprintf(file, "%.17g", order_of(table, n, k, norm));
        fputc('\n', file);
      }
}

static void print_caption(FILE *file, const EocTable *table, int k,
                          void (*print)(FILE *, const char *)) {
  fputs("Errors of ", file);
  print(file, error_name(table->c->equation, k));
  fputs(" in ", file);
  print(file, table->c->name);
  fprintf(file, " at t = %.6g, against ", table->c->t_end);
  print(file, table->against);
}

static void print_rows(FILE *file, const EocTable *table, int k, const char *start,
                       const char *between, const char *end) {
  for (int n = 0; n < table->count; n++) {
    fprintf(file, "%s%6d", start, table->cells[n]);
    for (Norm norm = 0; norm < NORM_COUNT; norm++) {
      fprintf(file, "%s%.4e%s", between, table->errors[n].of[k][norm], between);
      double order = order_of(table, n, k, norm);
      fprintf(file, isfinite(order) ? "%5.2f" : "     ", order);
    }
    fputs(end, file);
  }
}

static void print_tables(FILE *file, const EocTable *table, void (*print)(FILE *, const char *)) {
  for (int k = 0; k < ERROR_ROWS; k++) {
    if (!has_errors(table, k)) continue;
    print_caption(file, table, k, print);
    fputs("\n\n|  cells |", file);
    for (Norm norm = 0; norm < NORM_COUNT; norm++)
      fprintf(file, " %10s | order |", norm_names[norm]);
    fputs("\n| -----: |", file);
    for (Norm norm = 0; norm < NORM_COUNT; norm++) fputs(" ---------: | ----: |", file);
    fputc('\n', file);
    print_rows(file, table, k, "| ", " | ", " |\n");
    fputc('\n', file);
  }
}

static void print_plain(FILE *file, const char *text) { fputs(text, file); }
void eoc_print(FILE *file, const EocTable *table) { print_tables(file, table, print_plain); }
static void print_as_markdown(FILE *file, const void *data) {
  print_tables(file, data, print_markdown);
}

static void print_as_latex(FILE *file, const void *data) {
  const EocTable *table = data;
  for (int k = 0; k < ERROR_ROWS; k++) {
    if (!has_errors(table, k)) continue;
    fputs("\\begin{table}[htbp]\n\\centering\n\\caption{", file);
    print_caption(file, table, k, print_latex);
    fputs(".}\n\\begin{tabular}{r*{4}{rr}}\n\\hline\ncells & $L^1$ & order & $L^2$ & order & "
          "$L^\\infty$ & order & $\\sqrt{\\sum e^2}/N$ & order \\\\\n\\hline\n",
          file);
    print_rows(file, table, k, "", " & ", " \\\\\n");
    fputs("\\hline\n\\end{tabular}\n\\end{table}\n", file);
  }
}

Status eoc_write(const EocTable *table, const char *folder) {
  TRY(file_print(path_in(folder, "eoc.md").text, print_as_markdown, table));
  TRY(file_print(path_in(folder, "eoc.tex").text, print_as_latex, table));
  return file_print(path_in(folder, EOC_FILE).text, print_as_csv, table);
}
