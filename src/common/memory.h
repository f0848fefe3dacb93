// Allocation that reports failure, and arrays.
#pragma once

#include <stdlib.h>

#include "common/status.h"

#define LENGTH(array) ((int)(sizeof(array) / sizeof((array)[0])))

#define OUT_OF_MEMORY FAIL(BAD_INPUT, "out of memory: use fewer cells or more nodes")

// TRY(ALLOCATE(pointer, count)) points it at `count` zeroed elements.
#define ALLOCATE(pointer, count)                                                                   \
  (((pointer) = calloc((count) > 0 ? (size_t)(count) : 1, sizeof *(pointer))) ? OK : OUT_OF_MEMORY)

static inline int min_int(int a, int b) { return a < b ? a : b; }
static inline int max_int(int a, int b) { return a > b ? a : b; }
static inline int clamp_int(int a, int low, int high) { return min_int(max_int(a, low), high); }
