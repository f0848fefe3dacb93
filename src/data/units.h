// The units that files name for their times, coordinates and values.
#pragma once

#include "data/file_report.h"
#include "data/words.h"

typedef enum {
  NO_QUANTITY,
  DURATION,
  DISTANCE,
  SPEED,
  FLOW,
  FLOW_PER_WIDTH,
  OTHER_QUANTITY
} Quantity;

typedef struct {
  char name[NAME_SIZE]; // as it was written; empty if there is none
  Quantity quantity;    // NO_QUANTITY if the name is not known
  double si;            // its size in SI units
} Unit;

// From a name alone: "ft", "m^3/s", "m AOD", "hours since 2024-05-06".
Unit unit_named(const char *name);

// From a column's heading: "level (ft)", "flow_cfs", "Time, min", "hours".
Unit unit_of_heading(const char *heading);

// Doubts a unit that is not the `wanted` one (NULL for SI), and names the scale that converts it.
void doubt_unit(FileReport *report, const char *path, Unit unit, const char *wanted);
