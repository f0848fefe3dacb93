// kinflux run: the time loop, and what is written as it goes and when it ends.
#include "cli/commands.h"
#include "cli/opening.h"
#include "cli/progress.h"
#include "cli/stopping.h"
#include "output/checkpoint.h"
#include "output/folder.h"
#include "output/frames.h"
#include "output/summary.h"

typedef struct {
  Solver solver;
  Record record;
  Stopping stopping;
  Progress progress;
  int lock;
} Run;

static Status timed_write(Run *run, Status (*write)(Record *)) {
  double start = job_seconds();
  profile_begin(&run->solver.profile, OUTPUT);
  Status status = write(&run->record);
  profile_end(&run->solver.profile, OUTPUT);
  run->stopping.longest_write = fmax(run->stopping.longest_write, job_seconds() - start);
  return status;
}

// The first of the evenly spaced times that is still to come. A run that was extended skips one
// that differs from its latest frame's by round-off alone.
static double next_frame_time(const Record *record) {
  const Solver *s = record->solver;
  double past = fmax(s->time, record->frame_times[record->frame_count - 1] * (1 + 1e-12));
  for (int k = (int)(past / s->c.t_end * s->c.frames); k < s->c.frames; k++) {
    double time = s->c.t_end * k / s->c.frames;
    if (time > past) return time;
  }
  return s->c.t_end;
}

static Status step_and_log(Run *run, double until) {
  Solver *s = &run->solver;
  double start = job_seconds();
  TRY(record_follow_work(&run->record));
  cast_votes(&run->stopping, s, logs_failed(&run->record.logs));
  TRY(solver_step(s, until));
  TRY(record_step(&run->record));
  progress_show(&run->progress, s);
  double seconds = job_seconds() - start;
  run->record.loop_seconds += seconds;
  run->stopping.longest_step = fmax(run->stopping.longest_step, seconds);
  return OK;
}

static Status time_loop(Run *run) {
  static const char *const reasons[] = {[MAX_STEPS_TAKEN] = "max_steps were taken",
                                        [WALLTIME_NEAR] = "walltime is near",
                                        [SIGNALLED] = "a signal asked for it",
                                        [LOG_FAILED] = "a log could not be written"};
  Solver *s = &run->solver;
  while (s->time < s->c.t_end) {
    double until = next_frame_time(&run->record);
    TRY(step_and_log(run, until));
    if (s->time == until) TRY(timed_write(run, frame_add));
    if (s->time == s->c.t_end) break;
    StopReason stop = agreed_stop(&run->stopping, s);
    if (stop != GO_ON)
      return FAIL(STOPPED_EARLY, "stopped at step %ld, t = %.9g, as %s. Go on with -resume true",
                  s->step, s->time, reasons[stop]);
    if (agreed_checkpoint(s)) {
      TRY(timed_write(run, checkpoint_write));
      run->stopping.last_checkpoint = job_seconds();
    }
  }
  return OK;
}

static Status keep_last_good_state(Record *record) {
  TRY(logs_flush(&record->logs, record->solver));
  return frame_write(record, path_in(record->solver->c.output, LAST_GOOD_FILE).text);
}

static void say_finished(const Record *record, const Errors *errors) {
  const Solver *s = record->solver;
  say("Finished at t = %.9g after %ld step%s, in %.3g s: %.3g million cell-steps a second.\n",
      s->time, s->step, s->step == 1 ? "" : "s", record->loop_seconds,
      1e-6 * cell_steps_per_second(record));
  for (int k = 0; k < ERROR_ROWS; k++)
    if (errors->known[k])
      say("Error of %s: l1 %.4e, l2 %.4e, linf %.4e\n", error_name(s->c.equation, k),
          errors->of[k][L1], errors->of[k][L2], errors->of[k][LINF]);
  say("The results are in %s\n", s->c.output);
}

// A finished run keeps a checkpoint too, so that it can be extended.
static Status conclude(Run *run, Status ending) {
  Solver *s = &run->solver;
  if (ending != OK && ending != STOPPED_EARLY && ending != SOLUTION_FAILED) return ending;
  char message[MESSAGE_SIZE];
  snprintf(message, sizeof message, "%s", ending == OK ? "" : failure_message());
  Errors errors = {0};
  Status status =
      timed_write(run, ending == SOLUTION_FAILED ? keep_last_good_state : checkpoint_write);
  if (status == OK) status = index_write(&run->record);
  if (status == OK && ending == OK) status = timed_write(run, record_finish);
  if (status == OK && ending == OK && run->record.exact)
    status = errors_against(s, run->record.exact, solver_scratch(s), &errors);
  if (status == OK && ending == OK) {
    logs_conclude(&run->record.logs, s);
    status = solver_review(s);
  }
  if (status == OK) status = summary_write(&run->record, ending, message, &errors);

  if (ending == SOLUTION_FAILED)
    return status == OK ? FAIL(ending, "%s. The last good state is in %s", message,
                               path_in(s->c.output, LAST_GOOD_FILE).text)
                        : FAIL(ending, "%s. Also: %s", message, failure_message());
  TRY(status);
  if (ending == OK) say_finished(&run->record, &errors);
  return FAIL(ending, "%s", message);
}

static Status run_case(Run *run, const Case *c) {
  Solver *s = &run->solver;
  Opening opening = FRESH;
  TRY(ON_FIRST_RANK(MPI_COMM_WORLD, check_folder_is_free(c))); // before the work of setting up
  TRY(solver_create(MPI_COMM_WORLD, c, s));
  TRY(record_create(s, &run->record));
  TRY(check_dataset_names(&run->record));
  double start = job_seconds();
  TRY(open_run(&run->record, &run->lock, &opening));
  if (opening == ALREADY_FINISHED) {
    say("The run in %s has already finished.\n", c->output);
    return OK;
  }
  int ranks = size_of(MPI_COMM_WORLD);
  say("%s: %s on %s cells, %d rank%s, %s\n", c->name, c->equation->name,
      extent_of(c->mesh.dim, c->mesh.cells).text, ranks, ranks == 1 ? "" : "s",
      instruction_set_name(solver_instruction_set(s)));

  run->stopping.first_step = s->step;
  if (opening == RESUMED) {
    say("Resuming at step %ld, t = %.9g.\n", s->step, s->time);
    run->stopping.longest_write = job_seconds() - start; // reading is the best guess so far
    TRY(index_write(&run->record));
  } else {
    TRY(record_step(&run->record));
    TRY(timed_write(run, frame_add));
  }
  run->stopping.last_checkpoint = job_seconds();
  run->progress = progress_start(s);
  Status ending = time_loop(run);
  progress_end(&run->progress);
  return conclude(run, ending);
}

Status run_command(const Case *c, const CommandOptions *options) {
  (void)options;
  Run run = {.lock = -1};
  Status status = run_case(&run, c);
  record_free(&run.record);
  folder_unlock(run.lock);
  solver_destroy(&run.solver);
  return status;
}
