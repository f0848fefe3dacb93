// Descriptions of equations, for testing the input layer without their physics.
#pragma once

#include <stddef.h>

#include "equations/equation.h"

static const Equation *const SAMPLE_EQUATIONS[] = {
    &(const Equation){"advection", 1, .primitives = {"u"}, .momentum = NONE, .keys = "velocity"},
    &(const Equation){"burgers", 1, .primitives = {"u"}, .momentum = NONE, .keys = "",
                      .exact_solvers = "characteristics"},
    &(const Equation){"shallow-water", 3, .primitives = {"h", "u", "v"}, .positive = {true},
                      .momentum = 1,
                      .keys = "gravity bed manning wet_dry dry_depth maps arrival_depth",
                      .exact_solvers = "riemann"},
    &(const Equation){"euler", 4, .primitives = {"rho", "u", "v", "p"},
                      .positive = {true, false, false, true}, .momentum = 1, .keys = "gamma",
                      .exact_solvers = "riemann"},
    &(const Equation){"My plasma", 3, .primitives = {"B", "b", "surface"}, .positive = {true},
                      .momentum = NONE},
    NULL,
};
