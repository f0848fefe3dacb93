// Checkpoints: a frame, with all else that a run needs to go on as if it had never stopped.
#pragma once

#include "output/record.h"

// Refuses a field of a user's equation that has the name of another dataset of this case.
Status check_dataset_names(Record *record);

// Collective. The checkpoint before stays, under its own name.
Status checkpoint_write(Record *record);

// Collective. Fills the solver's state and the record from a checkpoint, and writes nothing. A
// failure is either damage, which the checkpoint before may not share, or a change in the case.
// `split` is for record_move, once the solver has started; free it whether or not this succeeds.
Status checkpoint_read(Record *record, const char *path, Grid *split, bool *damaged);
