// summary.json: how a job ended, how fast it ran, and its errors.
#pragma once

#include "analysis/errors.h"
#include "output/record.h"

// Collective. `ending` is OK, STOPPED_EARLY or SOLUTION_FAILED, with its reason in `message`.
Status summary_write(const Record *record, Status ending, const char *message,
                     const Errors *errors);

// Whether the folder's summary says that the run finished at this time. For rank 0.
bool summary_says_finished(const char *folder, double time);

double cell_steps_per_second(const Record *record);
