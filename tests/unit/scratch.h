// A temporary working folder, and MPI, for tests that read files.
#pragma once

#include "check.h"

#include <ftw.h>
#include <mpi.h>
#include <stdio.h>
#include <unistd.h>

static char scratch_folder[4096];

static inline int enter_scratch(void **state) {
  (void)state;
  char name[] = "scratch-XXXXXX";
  return MPI_Init(NULL, NULL) || !mkdtemp(name) || !realpath(name, scratch_folder) || chdir(name);
}

static inline int remove_entry(const char *path, const struct stat *about, int type,
                               struct FTW *walk) {
  (void)about, (void)type, (void)walk;
  return remove(path);
}

static inline int leave_scratch(void **state) {
  (void)state;
  return chdir("..") || nftw(scratch_folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS) ||
         MPI_Finalize();
}

static inline void write_bytes(const char *path, const void *bytes, size_t size) {
  FILE *file = fopen(path, "wb");
  assert_non_null(file);
  assert_int_equal(fwrite(bytes, 1, size, file), size);
  assert_int_equal(fclose(file), 0);
}

static inline void write_file(const char *path, const char *text) {
  write_bytes(path, text, strlen(text));
}

// `text` is a u"..." literal.
static inline void write_utf16(const char *path, const uint_least16_t *text, bool big_endian) {
  unsigned char bytes[2048];
  size_t size = 0;
  for (; *text; text++, size += 2) {
    bytes[size + big_endian] = *text & 0xFF;
    bytes[size + !big_endian] = *text >> 8;
  }
  write_bytes(path, bytes, size);
}
