// The start of a run: from the initial state or from a checkpoint, as the folder and the case say.
#pragma once

#include "output/record.h"

typedef enum { FRESH, RESUMED, ALREADY_FINISHED } Opening;

// Collective. Starts the solver, locks the folder, and leaves it ready for the next row and frame.
// Nothing in the folder changes before every check has passed.
Status open_run(Record *record, int *lock, Opening *opening);

// Refuses a folder that holds a run, unless the case allows it. For rank 0.
Status check_folder_is_free(const Case *c);
