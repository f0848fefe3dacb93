// The two roofs of one core: prints its memory bandwidth in bytes a second, and its peak rate of
// floating-point operations. It is compiled for each instruction set.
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

// Twelve independent chains of multiply-adds keep every unit busy.
__attribute__((noinline)) static double peak(double *values) {
  enum { CHAINS = 12, ROUNDS = 10000000 };
  Real chains[CHAINS], term = load(values);
  FOR_EACH (n, CHAINS) chains[n] = load(values + n * LANES);
  double start = seconds();
  for (int round = 0; round < ROUNDS; round++)
    FOR_EACH (n, CHAINS) chains[n] = add_product(term, term, chains[n]);
  FOR_EACH (n, CHAINS) store(values + n * LANES, chains[n]);
  return 2.0 * LANES * CHAINS * ROUNDS / (seconds() - start);
}

int main(void) {
  const size_t count = (size_t)1 << 25;
  double *a = malloc(2 * count * sizeof *a), bytes = 0, flops = 0;
  if (!a) return 1;
  for (size_t i = 0; i < 2 * count; i++) a[i] = 0.5;
  for (int repeat = 0; repeat < 5; repeat++) {
    bytes = fmax(bytes, bandwidth(a, a + count, count));
    flops = fmax(flops, peak(a + count));
  }
  printf("%g %g\n", bytes, flops);
  free(a);
  return 0;
}
