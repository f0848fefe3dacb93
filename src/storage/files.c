#include "storage/files.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "common/memory.h"

static Path joined(const char *first, const char *between, const char *last) {
  Path path;
  int length = snprintf(path.text, sizeof path.text, "%s%s%s", first, between, last);
  if (length >= (int)sizeof path.text) path.text[0] = '\0';
  return path;
}

Path path_in(const char *folder, const char *name) { return joined(folder, "/", name); }

Path path_folder(const char *path) {
  Path copy = joined(path, "", "");
  return joined(dirname(copy.text), "", "");
}

const char *path_extension(const char *path) {
  const char *dot = strrchr(path, '.');
  bool is_extension = dot && dot > path && dot[-1] != '/' && !strchr(dot, '/');
  return is_extension ? dot : path + strlen(path);
}

Path path_with_extension(const char *path, const char *extension) {
  Path stem = joined(path, "", "");
  stem.text[path_extension(stem.text) - stem.text] = '\0';
  return joined(stem.text, extension, "");
}

// Open MPI names a semaphore after the file. One left by a killed job must not meet the next.
Path temporary_path(const char *path) {
  char unique[48];
  snprintf(unique, sizeof unique, "%lx-%lx", (long)getpid(), (long)time(NULL));
  return joined(path, TEMPORARY_MARK, unique);
}

bool file_exists(const char *path) { return access(path, F_OK) == 0; }

Status write_failed(const char *path) {
  return FAIL(WRITE_FAILED, "cannot write %s: %s", path, strerror(errno ? errno : EIO));
}

Status make_folder(const char *path) {
  Path partial = joined(path, "/", "");
  for (char *slash = partial.text; *slash && (slash = strchr(slash + 1, '/'));) {
    *slash = '\0';
    if (!file_exists(partial.text) && mkdir(partial.text, 0777) != 0 && errno != EEXIST)
      return write_failed(path);
    *slash = '/';
  }
  return access(partial.text, W_OK) == 0 ? OK : write_failed(path);
}

static bool flush_to_disk(const char *path) {
  int descriptor = open(path, O_RDONLY);
  if (descriptor < 0) return false;
  bool flushed = fsync(descriptor) == 0 || errno == EINVAL; // which some file systems answer
  return close(descriptor) == 0 && flushed;
}

Status publish(const char *temporary, const char *path, const char *previous) {
  bool done = flush_to_disk(temporary) &&
              (!previous || rename(path, previous) == 0 || errno == ENOENT) &&
              rename(temporary, path) == 0 && flush_to_disk(path_folder(path).text);
  return done ? OK : write_failed(path);
}

Status file_print(const char *path, void (*print)(FILE *file, const void *data), const void *data) {
  Path temporary = temporary_path(path);
  FILE *file = fopen(temporary.text, "w");
  if (!file) return write_failed(path);
  print(file, data);
  bool printed = !ferror(file);
  Status status =
      fclose(file) == 0 && printed ? publish(temporary.text, path, NULL) : write_failed(path);
  if (status != OK) unlink(temporary.text);
  return status;
}

Status file_read(const char *path, char **text) {
  size_t room = 0;
  *text = NULL;
  FILE *file = fopen(path, "r");
  bool read = file && getdelim(text, &room, '\0', file) >= 0;
  if (file) fclose(file);
  return read ? OK : FAIL(BAD_INPUT, "cannot read %s", path);
}
