// A table of measurements as JSON, so that kinflux-plot reads it as the solver would.
#pragma once

#include <stdio.h>

#include "data/table.h"

// Prints the times and every column of values. Unlike a table for the solver, it may have gaps, and
// its times need not increase.
Status table_print_json(const TableFile *file, FILE *out);
