// Prints the memory bandwidth of one core, in bytes a second. It is compiled for each instruction
// set.
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "common/lanes.h"

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

// b = 2 a, far beyond the caches. A line of b is read before it is written, as the solver's are.
__attribute__((noinline)) static double bandwidth(const double *a, double *b, size_t count) {
  double start = seconds();
  for (size_t i = 0; i < count; i += LANES) store(b + i, 2 * load(a + i));
  return 3.0 * (double)count * sizeof *a / (seconds() - start);
}

int main(void) {
  const size_t count = (size_t)1 << 25;
  double *a = malloc(2 * count * sizeof *a), bytes = 0;
  if (!a) return 1;
  for (size_t i = 0; i < 2 * count; i++) a[i] = 0.5;
  for (int repeat = 0; repeat < 5; repeat++) bytes = fmax(bytes, bandwidth(a, a + count, count));
  printf("%g\n", bytes);
  free(a);
  return 0;
}
