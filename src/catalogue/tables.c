// The rows that every equation has. Those of shallow water are in water/water.c.
#include "catalogue/catalogue.h"
#include "water/water.h"

extern const SideKind PERIODIC_SIDE, FIXED_SIDE, OUTFLOW_SIDE, WALL_SIDE, ABSORBING_SIDE,
    STATE_SIDE, EXACT_SIDE;
extern const Source FORMULA_SOURCE;
extern const Recorder ENTROPY_LOG, BUDGET_LOG, GAUGES, EXACT_FIELDS, POPULATIONS, CELL_PRODUCTION;
extern const Stepper SSPRK3, RELAXATION, PETSC_TS, VECTOR_BGK;

const Tables GENERAL_TABLES = {
    .sides = {&PERIODIC_SIDE, &FIXED_SIDE, &OUTFLOW_SIDE, &WALL_SIDE, &ABSORBING_SIDE, &STATE_SIDE,
              &EXACT_SIDE},
    .sources = {&FORMULA_SOURCE},
    .recorders = {&ENTROPY_LOG, &BUDGET_LOG, &GAUGES, &EXACT_FIELDS, &POPULATIONS,
                  &CELL_PRODUCTION},
};

const Stepper *const STEPPERS[] = {&SSPRK3, &RELAXATION, &PETSC_TS, &VECTOR_BGK, NULL};

const Extension *extension_of(const char *equation) {
  return strcmp(equation, "shallow-water") == 0 ? &WATER : NULL;
}
