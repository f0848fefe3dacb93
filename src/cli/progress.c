#include "cli/progress.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

// Open MPI gives each rank a terminal even when its own output goes to a file, so ask where the
// launcher's goes.
static bool writes_to_terminal(void) {
  if (!isatty(STDOUT_FILENO)) return false;
  if (!getenv("OMPI_COMM_WORLD_SIZE")) return true;
  char link[64], target[16] = "";
  snprintf(link, sizeof link, "/proc/%ld/fd/1", (long)getppid());
  return readlink(link, target, sizeof target - 1) > 0 &&
         (strncmp(target, "/dev/pts/", 9) == 0 || strncmp(target, "/dev/tty", 8) == 0);
}

Progress progress_start(const Solver *s) {
  double now = MPI_Wtime(), fraction = s->time / s->c.t_end;
  return (Progress){.is_shown = rank_of(s->grid.comm) == 0,
                    .is_bar = writes_to_terminal(),
                    .start = now,
                    .last = now,
                    .start_fraction = fraction,
                    .last_fraction = fraction};
}

void progress_show(Progress *progress, const Solver *s) {
  enum { WIDTH = 24 };
  if (!progress->is_shown) return;
  double now = MPI_Wtime(), fraction = s->time / s->c.t_end, since = now - progress->last;
  bool is_due = progress->is_bar
                    ? since > 0.2
                    : since > 600 || (since > 5 && fraction - progress->last_fraction >= 0.1);
  if (!is_due) return;
  progress->last = now;
  progress->last_fraction = fraction;
  double pace = (now - progress->start) / (fraction - progress->start_fraction);
  long left = lround(fmin((1 - fraction) * pace, 1e9));
  if (progress->is_bar) {
    printf("\r\033[K[");
    for (int n = 0; n < WIDTH; n++) putchar(n < fraction * WIDTH ? '#' : '.');
    printf("] ");
  }
  printf("%3.0f%%  step %ld  t = %.4g  %ld:%02ld:%02ld left%s", 100 * fraction, s->step, s->time,
         left / 3600, left / 60 % 60, left % 60, progress->is_bar ? "" : "\n");
  progress->line_is_open = progress->is_bar;
  fflush(stdout);
}

void progress_end(Progress *progress) {
  if (progress->line_is_open) printf("\r\033[K");
  progress->line_is_open = false;
  fflush(stdout);
}
