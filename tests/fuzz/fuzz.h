// What the harnesses share.
#pragma once

#include <mpi.h>
#include <sanitizer/lsan_interface.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/status.h"

#define REQUIRE(condition)                                                                         \
  do {                                                                                             \
    if (condition) break;                                                                          \
    fprintf(stderr, "%s does not hold; last message: %s\n", #condition, failure_message());        \
    abort();                                                                                       \
  } while (0)

static char input_path[] = "/tmp/kinflux-fuzz-XXXXXX";

static inline void remove_input(void) { remove(input_path); }

// The input as a file, for the readers that take a path and a communicator.
static inline const char *input_as_file(const uint8_t *data, size_t size) {
  static int file = -1;
  if (file < 0) {
    __lsan_disable(); // what MPI keeps is not the reader's
    REQUIRE(MPI_Init(NULL, NULL) == MPI_SUCCESS);
    __lsan_enable();
    file = mkstemp(input_path);
    REQUIRE(file >= 0 && atexit(remove_input) == 0);
  }
  REQUIRE(pwrite(file, data, size, 0) == (ssize_t)size && ftruncate(file, (off_t)size) == 0);
  return input_path;
}
