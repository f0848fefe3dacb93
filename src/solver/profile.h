// Where the time goes: a clock for each phase, and a PETSc log event for -log_view.
#pragma once

typedef enum { COMPUTE, HALO_EXCHANGE, REDUCTIONS, OUTPUT, PHASE_COUNT } Phase;

extern const char *const phase_names[PHASE_COUNT];

typedef struct {
  double seconds[PHASE_COUNT];
  int events[PHASE_COUNT];
} Profile;

void profile_create(Profile *profile);
void profile_begin(Profile *profile, Phase phase);
void profile_end(Profile *profile, Phase phase);

#define TIMED(solver, phase, ...)                                                                  \
  do {                                                                                             \
    profile_begin(&(solver)->profile, phase);                                                      \
    __VA_ARGS__;                                                                                   \
    profile_end(&(solver)->profile, phase);                                                        \
  } while (0)
