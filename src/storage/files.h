// Files that appear whole or not at all: written under a temporary name, flushed, and renamed.
#pragma once

#include <limits.h>
#include <stdio.h>

#include "common/status.h"

typedef struct {
  char text[PATH_MAX];
} Path;

// folder/name. One that is too long comes out empty, which names no file.
Path path_in(const char *folder, const char *name);

// The folder that a path lies in.
Path path_folder(const char *path);

// From the last dot of the file's name on, unless the name starts there; or else the path's end.
const char *path_extension(const char *path);

// The path with another extension, such as ".prj".
Path path_with_extension(const char *path, const char *extension);

// A name beside `path` that no other process uses, with TEMPORARY_MARK in it.
#define TEMPORARY_MARK ".partial-"
Path temporary_path(const char *path);

bool file_exists(const char *path);

// The message for a write that failed, from errno.
Status write_failed(const char *path);

// Makes the folder and those above it.
Status make_folder(const char *path);

// Flushes `temporary` to the disk and gives it its name. With `previous`, the file that had the
// name moves there.
Status publish(const char *temporary, const char *path, const char *previous);

// Writes a text file through `print`.
Status file_print(const char *path, void (*print)(FILE *file, const void *data), const void *data);

// The caller frees the text. For the program's own small files.
Status file_read(const char *path, char **text);
