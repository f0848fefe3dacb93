#include "cli/opening.h"

#include <stdlib.h>
#include <unistd.h>

#include "cli/commands.h"
#include "common/notice.h"
#include "output/checkpoint.h"
#include "output/folder.h"
#include "output/summary.h"
#include "storage/write.h"

static Status check_input_stays(const Case *c, const char *input) {
  if (!folder_run_includes(c, input)) return OK;
  return case_refuse(c, "output",
                     "a run would replace %s, which the case reads: give another -output", input);
}

Status check_folder_is_free(const Case *c) {
  if (!folder_holds_run(c)) return OK;
  if (folder_holds_users_case(c->output))
    return case_refuse(c, "output", "a run would replace your own %s: give another -output",
                       path_in(c->output, CASE_FILE).text);
  for (const Value *value = c->values; value; value = value->next)
    TRY(check_input_stays(c, value->file.path));
  TRY(check_input_stays(c, c->initial_file));
  if (c->resume || c->overwrite) return OK;
  return case_refuse(
      c, "output", "%s already holds a run: give -resume true, -overwrite true or another -output",
      c->output);
}

// What rank 0 finds in the folder.
typedef struct {
  bool run, summary, finished, checkpoints[2];
} Contents;

static const char *const checkpoint_files[] = {CHECKPOINT_FILE, PREVIOUS_CHECKPOINT_FILE};

static Status look_in_folder(const Solver *s, Contents *contents) {
  const char *folder = s->c.output;
  *contents = (Contents){0};
  if (rank_of(s->grid.comm) == 0) {
    contents->run = folder_holds_run(&s->c);
    contents->summary = file_exists(path_in(folder, SUMMARY_FILE).text) &&
                        !file_exists(path_in(folder, LAST_GOOD_FILE).text);
    contents->finished = summary_says_finished(folder, s->c.t_end);
    for (int n = 0; n < 2; n++)
      contents->checkpoints[n] = file_exists(path_in(folder, checkpoint_files[n]).text);
  }
  TRY_MPI(MPI_Bcast(contents, sizeof *contents, MPI_BYTE, 0, s->grid.comm));
  return OK;
}

static Status compare_with_case_file(const Case *c) {
  char *stored = NULL;
  Status status = file_read(path_in(c->output, CASE_FILE).text, &stored);
  if (status == OK) status = case_compare(c, stored, SAME_RUN);
  free(stored);
  return status;
}

static Status start_from_initial_state(Solver *s) {
  TRY(solver_set_initial(s));
  return solver_start(s, true);
}

// Takes the newest checkpoint that is whole. `used` is its index, or -1 if all are damaged.
static Status read_newest_checkpoint(Record *record, const Contents *contents, Grid *split,
                                     int *used) {
  char faults[2][MESSAGE_SIZE] = {"", ""};
  for (*used = 0; *used < 2; ++*used) {
    if (!contents->checkpoints[*used]) continue;
    bool damaged = false;
    Path path = path_in(record->solver->c.output, checkpoint_files[*used]);
    Status status = checkpoint_read(record, path.text, split, &damaged);
    if (status == OK && faults[0][0] && !contents->finished)
      notice("%s. Falling back to the checkpoint before it.", faults[0]);
    if (!damaged) return status;
    snprintf(faults[*used], MESSAGE_SIZE, "%s", failure_message());
  }
  *used = -1;
  return FAIL(BAD_INPUT,
              "no checkpoint is usable: %s%s%s. Nothing was changed; -overwrite true starts again",
              faults[0], faults[0][0] && faults[1][0] ? "; " : "", faults[1]);
}

// With no checkpoint to go on from, the folder's case must still be this one. A job that died
// before its first checkpoint starts again, and writes the same files.
static Status resume_without_checkpoint(Solver *s, const Contents *contents, Opening *opening) {
  TRY(start_from_initial_state(s));
  TRY(ON_FIRST_RANK(s->grid.comm, compare_with_case_file(&s->c)));
  *opening = contents->finished ? ALREADY_FINISHED : FRESH;
  if (contents->summary && !contents->finished)
    return FAIL(BAD_INPUT,
                "its checkpoints are gone. Nothing was changed; -overwrite true starts again");
  if (!contents->finished) notice("%s has no checkpoint yet. Starting again.", s->c.output);
  return OK;
}

static Status resume(Record *record, const Contents *contents, Opening *opening, int *used) {
  Solver *s = record->solver;
  if (contents->checkpoints[0] || contents->checkpoints[1]) {
    Grid split = {0};
    Status status = read_newest_checkpoint(record, contents, &split, used);
    *opening = contents->finished ? ALREADY_FINISHED : RESUMED;
    if (status == OK) status = solver_start(s, false);
    if (status == OK) status = record_move(record, &split);
    grid_free(&split);
    if (*used >= 0 || !contents->finished) return status;
  }
  return resume_without_checkpoint(s, contents, opening);
}

static void print_case(FILE *file, const void *yaml) {
  fprintf(file, "%s%s", CASE_HEADING, (const char *)yaml);
}

// A damaged checkpoint goes, or the next would push it over the good one.
static Status prepare_folder(const Record *record, Opening opening, int checkpoint_used) {
  const Case *c = &record->solver->c;
  const char *folder = c->output;
  TRY(opening == FRESH ? folder_remove_run(c) : folder_roll_back(c, record->frame_count));
  if (checkpoint_used == 1) unlink(path_in(folder, CHECKPOINT_FILE).text);
  return file_print(path_in(folder, CASE_FILE).text, print_case, record->yaml);
}

static Status lock_free_folder(const Case *c, int *lock) {
  TRY(folder_lock(c->output, lock));
  return check_folder_is_free(c); // again: another job may have come first
}

Status open_run(Record *record, int *lock, Opening *opening) {
  Solver *s = record->solver;
  MPI_Comm comm = s->grid.comm;
  Contents contents;
  int checkpoint_used = -1;
  *opening = FRESH;

  // A new run checks its state before it makes a folder. One that resumes reads under the lock.
  TRY(look_in_folder(s, &contents));
  bool is_new = !s->c.resume || !contents.run;
  if (is_new) TRY(start_from_initial_state(s));
  TRY(ON_FIRST_RANK(comm, lock_free_folder(&s->c, lock)));
  TRY(check_shared(comm, path_in(s->c.output, CHECKPOINT_FILE).text));
  TRY(look_in_folder(s, &contents));
  if (s->c.resume && contents.run) {
    Status status = resume(record, &contents, opening, &checkpoint_used);
    if (status != OK) return FAIL(status, "cannot resume %s: %s", s->c.output, failure_message());
  } else if (!is_new) {
    TRY(start_from_initial_state(s));
  }
  if (*opening == ALREADY_FINISHED) return OK;
  TRY(record_take_case(record));
  TRY(ON_FIRST_RANK(comm, prepare_folder(record, *opening, checkpoint_used)));
  return logs_open(&record->logs, s);
}
