#include "output/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "common/notice.h"
#include "output/recorder.h"

Path frame_path(const char *folder, int frame) {
  char name[32];
  snprintf(name, sizeof name, FRAME_FILE, frame);
  return path_in(folder, name);
}

Path log_name(const Recorder *recorder) {
  Path name;
  snprintf(name.text, sizeof name.text, "%s.csv", recorder->feature.name);
  return name;
}

// The ranks of a job that was just killed can outlive their launcher by a second or two.
Status folder_lock(const char *folder, int *lock) {
  enum { TRIES = 50 };
  TRY(make_folder(folder));
  Path path = path_in(folder, ".lock");
  *lock = open(path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (*lock < 0) return write_failed(path.text);
  struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
  for (int tries = 1; fcntl(*lock, F_SETLK, &whole) != 0; tries++) {
    if (errno != EACCES && errno != EAGAIN) {
      notice("the file system of %s has no locks. Let no other job write there.", folder);
      break;
    }
    if (tries == TRIES) return FAIL(BAD_INPUT, "output: another job is writing to %s", folder);
    nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
  }
  return OK;
}

void folder_unlock(int lock) {
  if (lock >= 0) close(lock);
}

// A frame's number, or -1.
static int frame_number(const char *name) {
  long number = strncmp(name, "frame_", 6) == 0 ? strtol(name + 6, NULL, 10) : -1;
  if (number < 0 || number >= INT_MAX) return -1;
  return strcmp(frame_path("", (int)number).text + 1, name) == 0 ? (int)number : -1;
}

static bool is_conclusion(const Case *c, const char *name) {
  for (const Recorder *const *row = c->catalogue->any.tables.recorders; *row; row++)
    if (strchr(name, '/') && word_index((*row)->files, name) >= 0) return true;
  return strcmp(name, SUMMARY_FILE) == 0 || strcmp(name, LAST_GOOD_FILE) == 0;
}

// Of a run of any equation.
static bool is_of_run(const Case *c, const char *name) {
  static const char *const names[] = {CASE_FILE, INDEX_FILE, CHECKPOINT_FILE,
                                      PREVIOUS_CHECKPOINT_FILE};
  for (const Recorder *const *row = c->catalogue->any.tables.recorders; *row; row++)
    if ((*row)->print_row && strcmp(name, log_name(*row).text) == 0) return true;
  for (int n = 0; n < LENGTH(names); n++)
    if (strcmp(name, names[n]) == 0) return true;
  return is_conclusion(c, name) || frame_number(name) >= 0;
}

static bool is_left_over(const Case *c, const char *name) {
  const char *mark = strstr(name, TEMPORARY_MARK);
  char stem[NAME_MAX + 1];
  snprintf(stem, sizeof stem, "%.*s", mark ? (int)(mark - name) : 0, name);
  return is_of_run(c, stem);
}

// Calls `visit` on each entry until it returns true, and says whether it did.
static bool find_entry(const Case *c, bool (*visit)(const Case *, const char *, const void *),
                       const void *data) {
  DIR *entries = opendir(c->output);
  bool found = false;
  for (struct dirent *entry; entries && !found && (entry = readdir(entries));)
    found = visit(c, entry->d_name, data);
  if (entries) closedir(entries);
  char name[NAME_SIZE];
  for (const Recorder *const *row = c->catalogue->any.tables.recorders; *row; row++)
    for (const char *files = (*row)->files; !found && next_word(&files, name);)
      found = file_exists(path_in(c->output, name).text) && visit(c, name, data);
  return found;
}

// With a file to compare, the entry must also be that file.
static bool matches_run(const Case *c, const char *name, const void *file) {
  const struct stat *wanted = file;
  struct stat found;
  if (!is_of_run(c, name)) return false;
  return !wanted || (stat(path_in(c->output, name).text, &found) == 0 &&
                     found.st_dev == wanted->st_dev && found.st_ino == wanted->st_ino);
}

bool folder_holds_run(const Case *c) { return find_entry(c, matches_run, NULL); }

bool folder_holds_users_case(const char *folder) {
  char *text = NULL;
  bool users = file_read(path_in(folder, CASE_FILE).text, &text) == OK &&
               strncmp(text, CASE_HEADING, strlen(CASE_HEADING)) != 0;
  free(text);
  return users;
}

bool folder_run_includes(const Case *c, const char *path) {
  struct stat file;
  return path && stat(path, &file) == 0 && find_entry(c, matches_run, &file);
}

static bool fails_to_remove(const Case *c, const char *name, const void *frames_to_keep) {
  const int *frames = frames_to_keep;
  bool goes =
      is_left_over(c, name) || (frames ? is_conclusion(c, name) || frame_number(name) >= *frames
                                       : is_of_run(c, name) && strcmp(name, CASE_FILE) != 0);
  Path path = path_in(c->output, name);
  return goes && unlink(path.text) != 0 && errno != ENOENT && write_failed(path.text) != OK;
}

// The checkpoints go first, so that none can outlast the files that it counts on. The case stays
// until the next replaces it, so that a kill at any point leaves a folder that can resume.
Status folder_remove_run(const Case *c) {
  bool failed = fails_to_remove(c, SUMMARY_FILE, NULL) ||
                fails_to_remove(c, PREVIOUS_CHECKPOINT_FILE, NULL) ||
                fails_to_remove(c, CHECKPOINT_FILE, NULL) || find_entry(c, fails_to_remove, NULL);
  return failed ? WRITE_FAILED : OK;
}

Status folder_roll_back(const Case *c, int frames) {
  return find_entry(c, fails_to_remove, &frames) ? WRITE_FAILED : OK;
}
