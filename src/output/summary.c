#include "output/summary.h"

#include <sys/resource.h>

#include "common/escape.h"
#include "common/notice.h"
#include "output/folder.h"

enum { PEAK_MEMORY = PHASE_COUNT, SHARE_OF_NODE, FIGURE_COUNT };
enum { LEAST, TOTAL, MOST };

typedef struct {
  const Record *record;
  Status ending;
  const char *message;
  const Errors *errors;
  double figures[3][FIGURE_COUNT]; // least, total and most over the ranks
} Summary;

double cell_steps_per_second(const Record *record) {
  const Solver *s = record->solver;
  return s->step > 0
             ? mesh_cell_count(&s->c.mesh) * (double)s->step / fmax(record->loop_seconds, 1e-9)
             : 0;
}

#define OPENING "{\n  \"status\": \"%s\",\n  \"time\": %.17g,\n"

static void print_errors(FILE *file, const Equation *equation, const Errors *errors) {
  const char *before = ",\n  \"errors\": {";
  for (int k = 0; k < ERROR_ROWS; k++) {
    if (!errors->known[k]) continue;
    fprintf(file, "%s\n    \"%s\": ", before, error_name(equation, k));
    for (Norm norm = 0; norm < NORM_COUNT; norm++)
      fprintf(file, "%s\"%s\": %.17g", norm ? ", " : "{", norm_names[norm], errors->of[k][norm]);
    before = "},";
  }
  if (before[0] == '}') fputs("}\n  }", file);
}

// The cells of each block along x, and along y: the DMDA's ownership ranges.
static void print_ranges(FILE *file, const Grid *grid) {
  fputs("  \"ranges\": [", file);
  for (int d = 0; d < grid->mesh.dim; d++) {
    fputs(d ? ", [" : "[", file);
    for (int n = 0; n < grid->split[d]; n++)
      fprintf(file, "%s%d", n ? ", " : "", grid->starts[d][n + 1] - grid->starts[d][n]);
    fputc(']', file);
  }
  fputs("],\n", file);
}

static void print_summary(FILE *file, const void *data) {
  const Summary *summary = data;
  const Solver *s = summary->record->solver;
  const int ranks = size_of(s->grid.comm);
  Status ending = summary->ending;
  fprintf(file, OPENING,
          ending == OK              ? "finished"
          : ending == STOPPED_EARLY ? "stopped"
                                    : "failed",
          s->time);
  fputs("  \"message\": ", file);
  print_json(file, summary->message);
  fputs(",\n  \"notices\": ", file);
  print_json_lines(file, notices());
  fputs(",\n  \"case\": ", file);
  print_json(file, s->c.name);
  fprintf(file,
          ",\n  \"version\": \"%s\",\n  \"steps\": %ld,\n  \"retries\": %ld,\n  \"ranks\": %d,\n",
          KINFLUX_VERSION, s->step, s->retries, ranks);
  fprintf(file, "  \"safeguarded_share\": %.9g,\n", solver_safeguarded_share(s));
  fprintf(file, "  \"nodes\": %.0f,\n", summary->figures[TOTAL][SHARE_OF_NODE]);
  print_json_pair(file, "split", s->c.mesh.dim, s->grid.split);
  print_ranges(file, &s->grid);
  fprintf(file, "  \"moves\": %ld,\n", s->load.moves);
  print_json_pair(file, "cells", s->c.mesh.dim, s->c.mesh.cells);
  fprintf(file,
          "  \"kernel\": \"%s\",\n  \"instruction_set\": \"%s\",\n  \"loop_seconds\": %.9g,\n"
          "  \"cell_steps_per_second\": %.9g,\n  \"peak_memory_bytes\": %.0f,\n  \"seconds\": {",
          s->c.kernel == FUSED ? "fused" : "reference",
          instruction_set_name(solver_instruction_set(s)), summary->record->loop_seconds,
          cell_steps_per_second(summary->record), summary->figures[TOTAL][PEAK_MEMORY]);
  for (Phase phase = 0; phase < PHASE_COUNT; phase++)
    fprintf(file, "%s\n    \"%s\": {\"least\": %.6g, \"mean\": %.6g, \"most\": %.6g}",
            phase ? "," : "", phase_names[phase], summary->figures[LEAST][phase],
            summary->figures[TOTAL][phase] / ranks, summary->figures[MOST][phase]);
  fputs("\n  }", file);
  print_errors(file, s->c.equation, summary->errors);
  fputs("\n}\n", file);
}

Status summary_write(const Record *record, Status ending, const char *message,
                     const Errors *errors) {
  Solver *s = record->solver;
  TRY(solver_count_safeguarded(s));
  Summary summary = {record, ending, message, errors, {{0}}};
  struct rusage usage = {0};
  getrusage(RUSAGE_SELF, &usage);
  double own[FIGURE_COUNT] = {[PEAK_MEMORY] = 1024.0 * (double)usage.ru_maxrss};
  own[SHARE_OF_NODE] = 1.0 / s->ranks_here;
  memcpy(own, s->profile.seconds, sizeof s->profile.seconds);
  MPI_Op operations[] = {[LEAST] = MPI_MIN, [TOTAL] = MPI_SUM, [MOST] = MPI_MAX};
  for (int n = LEAST; n <= MOST; n++)
    TRY_MPI(MPI_Reduce(own, summary.figures[n], FIGURE_COUNT, MPI_DOUBLE, operations[n], 0,
                       s->grid.comm));
  return ON_FIRST_RANK(
      s->grid.comm, file_print(path_in(s->c.output, SUMMARY_FILE).text, print_summary, &summary));
}

bool summary_says_finished(const char *folder, double time) {
  char opening[128], *text = NULL;
  int length = snprintf(opening, sizeof opening, OPENING, "finished", time);
  bool finished = file_read(path_in(folder, SUMMARY_FILE).text, &text) == OK &&
                  strncmp(text, opening, length) == 0;
  free(text);
  return finished;
}
