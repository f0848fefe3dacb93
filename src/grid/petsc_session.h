// PETSc's lifetime and errors. Files that call PETSc include its headers themselves.
#pragma once

#include "common/status.h"

// The program's PETSc, with the options that were meant for it, ended by NULL.
Status petsc_start_for_program(char **words);

// Keeps PETSc alive. If the host has not started it, it starts for this process alone, with no
// signal handler, and ends at the last release.
Status petsc_retain(void);
void petsc_release(void);

// The prefix of PETSc options: none in the program, and "kinflux_" under a host.
const char *petsc_prefix(void);

// Between these, PETSc returns its errors without printing a trace.
void petsc_silence(void);
Status petsc_result(int error, const char *function);

#define TRY_PETSC(call) TRY((petsc_silence(), petsc_result((int)(call), __func__)))
