#include "cli/stopping.h"

#include <signal.h>
#include <time.h>

enum { STOP_VOTE, CHECKPOINT_VOTE };

static volatile sig_atomic_t signalled;
static double job_start;

static void note_signal(int number) { signalled = number; }

double job_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec - job_start;
}

void stopping_prepare(void) {
  job_start += job_seconds();
  struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
  sigaction(SIGTERM, &action, NULL);
  sigaction(SIGUSR1, &action, NULL);
}

// A vote acts one step later. After the next chance there could be two steps, a frame and the
// checkpoint; one more write and half a second are left for a slow disk and for MPI to end.
void cast_votes(const Stopping *stopping, Solver *s, bool log_failed) {
  const Case *c = &s->c;
  double now = job_seconds();
  double needed = 2 * stopping->longest_step + 3 * stopping->longest_write + 0.5;
  bool late = c->walltime > 0 && now + needed >= c->walltime;
  s->votes[STOP_VOTE] = log_failed  ? LOG_FAILED
                        : signalled ? SIGNALLED
                        : late      ? WALLTIME_NEAR
                                    : GO_ON;
  s->votes[CHECKPOINT_VOTE] =
      c->checkpoint_every > 0 && now - stopping->last_checkpoint >= c->checkpoint_every;
}

StopReason agreed_stop(const Stopping *stopping, const Solver *s) {
  if (s->votes[STOP_VOTE] > GO_ON) return (StopReason)s->votes[STOP_VOTE];
  bool enough = s->c.max_steps > 0 && s->step - stopping->first_step >= s->c.max_steps;
  return enough ? MAX_STEPS_TAKEN : GO_ON;
}

bool agreed_checkpoint(const Solver *s) { return s->votes[CHECKPOINT_VOTE] > 0; }
