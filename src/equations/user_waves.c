// The derivatives of a user's equation, by central differences, and its waves from those.
#include <math.h>
#include <string.h>

#include "equations/user_equation.h"

typedef double Matrix[MAX_FIELDS][MAX_FIELDS];

// A step for central differences in component k: 1e-5 of its size, or of a thousandth of the
// largest, so that a component which passes through zero still has one.
static double difference_step(const double *values, int count, int k) {
  double size = fabs(values[k]);
  for (int n = 0; n < count; n++) size = fmax(size, 1e-3 * fabs(values[n]));
  return 1e-5 * fmax(size, 1e-6);
}

// Row k is the derivative of U, and if it is wanted that of G, with respect to V_k. Both matrices
// are Hessians, and so symmetric.
static void differentiate(const UserFunctions *e, int d, const double *V, Matrix of_U,
                          Matrix of_G) {
  for (int k = 0; k < e->count; k++) {
    double moved[MAX_FIELDS], U[2][MAX_FIELDS], G[2][MAX_FIELDS],
        step = difference_step(V, e->count, k);
    memcpy(moved, V, e->count * sizeof *V);
    for (int side = 0; side < 2; side++) {
      moved[k] = V[k] + (side ? step : -step);
      e->conserved(e->context, moved, U[side]);
      if (of_G) e->flux(e->context, d, U[side], G[side]);
    }
    for (int n = 0; n < e->count; n++) {
      of_U[k][n] = (U[1][n] - U[0][n]) / (2 * step);
      if (of_G) of_G[k][n] = (G[1][n] - G[0][n]) / (2 * step);
    }
  }
}

// Replaces ∂U/∂V, which convexity makes positive definite, by Cholesky's upper factor.
static void factorise(int count, Matrix r) {
  for (int k = 0; k < count; k++) {
    for (int n = 0; n < count; n++) {
      if (n < k) r[k][n] = 0;
      for (int above = 0; n >= k && above < k; above++) r[k][n] -= r[above][k] * r[above][n];
    }
    double inverse_pivot = r[k][k] > 0 ? 1 / sqrt(r[k][k]) : 0;
    for (int n = k; n < count; n++) r[k][n] *= inverse_pivot;
  }
}

void user_scaled_basis(const UserFunctions *e, const double *V, double r[][MAX_FIELDS]) {
  differentiate(e, 0, V, r, NULL);
  factorise(e->count, r);
}

// Sets `to` to the transpose of r⁻ᵀ `from`, for an upper triangular r.
static void divide_and_turn(int count, Matrix r, Matrix from, Matrix to) {
  for (int n = 0; n < count; n++)
    for (int k = 0; k < count; k++) {
      double rest = from[k][n];
      for (int above = 0; above < k; above++) rest -= r[above][k] * to[n][above];
      to[n][k] = r[k][k] > 0 ? rest / r[k][k] : 0;
    }
}

static void rotate(double cosine, double sine, double *a, double *b) {
  double first = cosine * *a - sine * *b;
  *b = sine * *a + cosine * *b;
  *a = first;
}

// One sweep of Jacobi's method on the symmetric A, which turns the rows of r along with it. Entries
// below `noise` are left, so that waves of one speed are not mixed by the error of the differences.
static bool sweep(int count, double noise, Matrix A, Matrix r) {
  bool turned = false;
  for (int k = 0; k < count; k++)
    for (int m = k + 1; m < count; m++) {
      if (!(fabs(A[k][m]) > noise)) continue;
      double cotangent = (A[m][m] - A[k][k]) / (2 * A[k][m]); // of twice the angle
      double tangent = copysign(1, cotangent) / (fabs(cotangent) + sqrt(1 + cotangent * cotangent));
      double cosine = 1 / sqrt(1 + tangent * tangent), sine = tangent * cosine;
      for (int n = 0; n < count; n++) rotate(cosine, sine, &A[n][k], &A[n][m]);
      for (int n = 0; n < count; n++) rotate(cosine, sine, &A[k][n], &A[m][n]);
      for (int n = 0; n < count; n++) rotate(cosine, sine, &r[k][n], &r[m][n]);
      turned = true;
    }
  return turned;
}

// With ∂U/∂V = rᵀr, the matrix r⁻ᵀ (∂G/∂V) r⁻¹ is symmetric and similar to ∂G/∂U. The rotations
// that make it diagonal turn the rows of r into eigenvectors, and keep their Σ r rᵀ.
void user_waves(const UserFunctions *e, int d, const double *V, double *speeds,
                double r[][MAX_FIELDS]) {
  enum { MOST_SWEEPS = 20 };
  const int count = e->count;
  Matrix A, half;
  differentiate(e, d, V, r, A);
  factorise(count, r);
  divide_and_turn(count, r, A, half);
  divide_and_turn(count, r, half, A);
  double size = 0;
  for (int k = 0; k < count; k++)
    for (int n = 0; n <= k; n++) {
      A[k][n] = A[n][k] = (A[k][n] + A[n][k]) / 2;
      size = fmax(size, fabs(A[k][n]));
    }
  for (int n = 0; n < MOST_SWEEPS && sweep(count, 1e-7 * size, A, r); n++) continue;
  for (int k = 0; k < count; k++) speeds[k] = A[k][k];
}

void user_entropy_flux_gradient(const UserFunctions *e, int d, const double *U, double *gradient) {
  for (int k = 0; k < e->count; k++) {
    double moved[MAX_FIELDS], step = difference_step(U, e->count, k);
    memcpy(moved, U, e->count * sizeof *U);
    moved[k] = U[k] + step;
    gradient[k] = e->entropy_flux(e->context, d, moved);
    moved[k] = U[k] - step;
    gradient[k] = (gradient[k] - e->entropy_flux(e->context, d, moved)) / (2 * step);
  }
}
