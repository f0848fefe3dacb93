// Allocation that reports failure, and arrays.
#pragma once

#include <stdlib.h>

#include "common/status.h"

#define LENGTH(array) ((int)(sizeof(array) / sizeof((array)[0])))

#define OUT_OF_MEMORY FAIL(BAD_INPUT, "out of memory: use fewer cells or more nodes")

// TRY(ALLOCATE(pointer, count)) points it at `count` zeroed elements.
#define ALLOCATE(pointer, count)                                                                   \
  (((pointer) = calloc((count) > 0 ? (size_t)(count) : 1, sizeof *(pointer))) ? OK : OUT_OF_MEMORY)

// Returns the array, which holds `count` elements, with room for one more. If memory fails it is
// left as it was, and so is its capacity.
static inline void *grown_array(void *array, int count, int *capacity, size_t size) {
  if (count < *capacity) return array;
  const int wanted = 2 * count + 16;
  void *grown = realloc(array, wanted * size);
  if (grown) *capacity = wanted;
  return grown ? grown : array;
}

// TRY(GROW(pointer, count, capacity)) makes room for pointer[count].
#define GROW(pointer, count, capacity)                                                             \
  ((pointer) = grown_array(pointer, count, &(capacity), sizeof *(pointer)),                        \
   (count) < (capacity) ? OK : OUT_OF_MEMORY)

static inline int min_int(int a, int b) { return a < b ? a : b; }
static inline int max_int(int a, int b) { return a > b ? a : b; }
static inline int clamp_int(int a, int low, int high) { return min_int(max_int(a, low), high); }
