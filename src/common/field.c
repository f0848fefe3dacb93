#include "common/field.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "common/memory.h"

enum { CACHE_LINE = PADDING * sizeof(double), HUGE_PAGE = 1 << 21 };

Field field_layout(int dim, const int size[2], int count) {
  Field field = {.size = {size[0], size[1]}, .count = count};
  ptrdiff_t halo_rows = dim == 2 ? HALO : 0;
  field.stride = FIELD_STRIDE(size[0]);
  field.origin = halo_rows * count * field.stride + 2 * PADDING;
  // Lines to spare at each end, as the lanes that fill out a last register read past the padding.
  field.length = (size[1] + 2 * halo_rows) * count * field.stride + 3 * PADDING;
  return field;
}

Status field_create(int dim, const int size[2], int count, Field *field) {
  *field = field_layout(dim, size, count);
  size_t bytes = field->length * sizeof *field->values;
  size_t alignment = bytes < HUGE_PAGE ? CACHE_LINE : HUGE_PAGE;
  void *memory = NULL;
  if (posix_memalign(&memory, alignment, bytes) != 0) return OUT_OF_MEMORY;
  if (alignment == HUGE_PAGE) (void)madvise(memory, bytes, MADV_HUGEPAGE); // a hint, and no more
  field->values = memory;
  memset(field->values, 0, bytes);
  return OK;
}

void field_free(Field *field) {
  free(field->values);
  *field = (Field){0};
}
