// What the program adds to a case from outside its file and its options.
#pragma once

#include "case/case.h"

// Collective. A run's own case.yaml resumes the run beside it, wherever that now lies.
Status take_output_from_case_file(Case *c, const char *source);

// The options for TS that PETSc found in -options_file or PETSC_OPTIONS join `ts_options`.
Status take_ts_options_from_petsc(Case *c);
