// An equation given through the public header, with its description.
#pragma once

#include "common/status.h"
#include "equations/equation.h"
#include "kinflux/kinflux.h"

struct UserEquation {
  Equation equation; // first, so that a case that names it leads back here
  KinfluxEquation given;
};

// Checks what the user gave, and describes it.
Status user_equation_create(const KinfluxEquation *given, UserEquation *user);

// U* and G* along d between two states in the entropy variables, by the paper's general formulas.
void user_two_point(const KinfluxEquation *e, int d, const double *left, const double *right,
                    double *U, double *G);

// Rows r[k] with Σ r rᵀ = ∂U/∂V at V.
void user_scaled_basis(const KinfluxEquation *e, const double *V, double r[][MAX_FIELDS]);

void user_entropy_flux_gradient(const KinfluxEquation *e, int d, const double *U, double *gradient);
