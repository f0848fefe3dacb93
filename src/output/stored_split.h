// The split, as an optional part of a checkpoint with a checksum of its own. The sums of the logs
// depend on the split in their last digits, so a run on the same ranks goes on with the same one.
#pragma once

#include "solver/solver.h"
#include "storage/read.h"
#include "storage/write.h"

// Collective. The caller frees layer->values, whether or not this succeeds.
Status split_to_store(const Solver *s, Layer *layer, Attribute *checksum);

// Collective. Sets s->load, and makes `stored` if the solver is to move there once it has started.
// Free that whether or not this succeeds. Fails with BAD_INPUT if the part is damaged.
Status split_read(const Reader *file, Solver *s, Grid *stored);
