// Puts the tables together.
#pragma once

#include "case/module.h"

// The built-in equations, and the user's `own` unless it is NULL. It must not move afterwards.
Status catalogue_fill(const UserEquation *own, Catalogue *catalogue);

// ---- tables.c ----

extern const Tables GENERAL_TABLES;
extern const Stepper *const STEPPERS[]; // ended by NULL

// What the equation of this name adds to those; or NULL.
const Extension *extension_of(const char *equation);
