// An equation that a program gives as functions, with its declaration.
#pragma once

#include "common/status.h"
#include "equations/equation.h"

// The public header says what each must do.
typedef struct {
  int count;
  bool piecewise_path;
  void *context;
  void (*conserved)(void *context, const double *V, double *U);
  void (*flux)(void *context, int d, const double *U, double *G);
  double (*entropy)(void *context, const double *U, double *V);
  double (*entropy_flux)(void *context, int d, const double *U);
  double (*speed)(void *context, int d, const double *U);
} UserFunctions;

struct UserEquation {
  Equation equation;
  UserFunctions given;
};

Status user_equation_check(const UserEquation *user);

// U* and G* along d between two states in the entropy variables, by the paper's general formulas.
void user_two_point(const UserFunctions *e, int d, const double *left, const double *right,
                    double *U, double *G);

// Rows r[k] with Σ r rᵀ = ∂U/∂V at V.
void user_scaled_basis(const UserFunctions *e, const double *V, double r[][MAX_FIELDS]);

// Such rows that are also the eigenvectors of ∂G/∂U along d, with their eigenvalues.
void user_waves(const UserFunctions *e, int d, const double *V, double *speeds,
                double r[][MAX_FIELDS]);

void user_entropy_flux_gradient(const UserFunctions *e, int d, const double *U, double *gradient);
