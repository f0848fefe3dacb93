// The solution at named points.
#pragma once

#include <stdio.h>

#include "solver/solver.h"

// How many values all the gauges give.
int gauge_value_count(const Case *c);

void print_gauge_header(FILE *file, const Case *c);

// A gauge is read by the one rank that owns its cell, and is zero on the others. So a sum over the
// ranks gathers the gauges without changing a bit.
void read_gauges(const Solver *s, double *values);
