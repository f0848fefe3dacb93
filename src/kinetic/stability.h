// How long a step each scheme allows.
#pragma once

#include "kinetic/model.h"

// The largest sum of Courant numbers at which a three-stage Runge-Kutta method of third order is
// stable, for every linear scheme that this one can turn into.
double stable_courant_sum(const Model *model, const Method *method);

// What `cfl: auto` takes.
Courant automatic_courant(const Model *model, const Method *method);

// It also holds the Courant number through a strong shock to this, in two dimensions. The steepest
// slope of a limiter damps three times as much as upwinding, so a third of upwinding's bound keeps
// the rows of a plane shock in step with one another.
static const double SHOCK_COURANT = 0.4;
