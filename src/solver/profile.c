// A log that fails is no reason to stop a run, so PETSc's errors are dropped here.
#include "solver/profile.h"

#include <petscsys.h>

const char *const phase_names[PHASE_COUNT] = {"compute", "halo", "reductions", "output"};

void profile_create(Profile *profile) {
  static const char *const events[] = {"KfCompute", "KfHalo", "KfReductions", "KfOutput"};
  *profile = (Profile){0};
  for (Phase phase = 0; phase < PHASE_COUNT; phase++)
    (void)PetscLogEventRegister(events[phase], PETSC_OBJECT_CLASSID, &profile->events[phase]);
}

void profile_begin(Profile *profile, Phase phase) {
  (void)PetscLogEventBegin(profile->events[phase], 0, 0, 0, 0);
  profile->seconds[phase] -= MPI_Wtime();
}

void profile_end(Profile *profile, Phase phase) {
  profile->seconds[phase] += MPI_Wtime();
  (void)PetscLogEventEnd(profile->events[phase], 0, 0, 0, 0);
}
