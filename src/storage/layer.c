#include "storage/layer.h"

#include <stdio.h>

#include "common/lanes.h"

Layer field_layer(const char *name, const Mesh *mesh, const int start[2], const Field *field,
                  int k) {
  Layer layer = {.dim = mesh->dim,
                 .values = field_at(field, k, 0, 0),
                 .stride = field->count * field->stride,
                 .on_mesh = true};
  snprintf(layer.name, sizeof layer.name, "%s", name);
  memcpy(layer.cells, mesh->cells, sizeof layer.cells);
  memcpy(layer.start, start, sizeof layer.start);
  memcpy(layer.size, field->size, sizeof layer.size);
  return layer;
}

Layer list_layer(const char *name, int length, int start, int size, double *values) {
  Layer layer = {"", 1, {length, 1}, {start, 0}, {size, 1}, values, size, false};
  snprintf(layer.name, sizeof layer.name, "%s", name);
  return layer;
}

// The finaliser of SplitMix64: a bijection in which each bit in moves half the bits out.
static uint64_t mix(uint64_t z) {
  z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
  z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
  return z ^ z >> 31;
}

uint64_t bytes_checksum(const void *bytes, size_t count) {
  uint64_t sum = count;
  for (size_t n = 0; n < count; n++) sum = mix(sum + ((const unsigned char *)bytes)[n]);
  return sum;
}

Status layers_checksum(MPI_Comm comm, const Layer *layers, int count, uint64_t *checksum) {
  *checksum = 0;
  for (const Layer *layer = layers; layer < layers + count; layer++) {
    uint64_t seed = bytes_checksum(layer->name, strlen(layer->name));
    FOR_CELLS (i, j, layer) {
      uint64_t place = (uint64_t)(layer->start[1] + j) * layer->cells[0] + layer->start[0] + i;
      *checksum += mix(bits_of(layer->values[j * layer->stride + i]) + mix(seed + place));
    }
  }
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, checksum, 1, MPI_UINT64_T, MPI_SUM, comm));
  return OK;
}
