// Values over a rank's block and its halo, a row at a time. What does not vary in time is sampled
// once; the rest is worked out over whole rows, each part no more often than it varies.
#pragma once

#include "case/module.h"
#include "grid/grid.h"

typedef struct Sampler Sampler;

// Collective. Up to MAX_FIELDS values, any of them NULL. One that is found below `least` is
// refused; if that happens only later in time, it becomes NaN. Destroy it even after a failure.
Status sampler_create(const Solver *s, const Value *const *values, int count, double least,
                      Sampler **sampler);
void sampler_destroy(Sampler *sampler);

// Collective. Follows the solver, which has left the split `from`. The sampler may be NULL.
Status sampler_move(Sampler *sampler, const Grid *from);

typedef struct {
  double time;
  int first, j; // the rows start at this column of the block
  int from, to;
  Row primitives; // if the values depend on them
} SamplerRow;

// Sets rows[n][i] to value n, for from <= i < to. They last until the next call.
void sampler_rows(Sampler *sampler, SamplerRow at, const double **rows);

bool sampler_uses_fields(const Sampler *sampler);
