// An equation of your own: an isothermal gas, p = c² ρ. U = (ρ, ρu, ρv), and the entropy is the
// free energy, η = ρ |u|²/2 + c² ρ ln ρ. isothermal_main.c gives it every command of kinflux.
#include <math.h>

#include <kinflux/kinflux.h>

typedef struct {
  double c; // the speed of sound
} Gas;

static double kinetic_energy(double u, double v) { return (u * u + v * v) / 2; }

static double entropy(void *context, const double *U, double *V) {
  const Gas *gas = context;
  V[1] = U[1] / U[0];
  V[2] = U[2] / U[0];
  V[0] = gas->c * gas->c * (log(U[0]) + 1) - kinetic_energy(V[1], V[2]);
  return U[0] * (kinetic_energy(V[1], V[2]) + gas->c * gas->c * log(U[0]));
}

static void conserved(void *context, const double *V, double *U) {
  const Gas *gas = context;
  U[0] = exp((V[0] + kinetic_energy(V[1], V[2])) / (gas->c * gas->c) - 1);
  U[1] = U[0] * V[1];
  U[2] = U[0] * V[2];
}

static void flux(void *context, int d, const double *U, double *G) {
  const Gas *gas = context;
  for (int k = 0; k < 3; k++) G[k] = U[1 + d] / U[0] * U[k];
  G[1 + d] += gas->c * gas->c * U[0];
}

// ω = u (η + p)
static double entropy_flux(void *context, int d, const double *U) {
  const Gas *gas = context;
  double V[3];
  return U[1 + d] / U[0] * (entropy(context, U, V) + gas->c * gas->c * U[0]);
}

static double speed(void *context, int d, const double *U) {
  const Gas *gas = context;
  return fabs(U[1 + d] / U[0]) + gas->c;
}

static Gas unit_gas = {.c = 1};

const KinfluxEquation isothermal = {.name = "isothermal",
                                    .count = 3,
                                    .fields = {"rho", "rho_u", "rho_v"},
                                    .momentum = 1,
                                    .path = KINFLUX_STRAIGHT_PATH,
                                    .context = &unit_gas,
                                    .conserved = conserved,
                                    .flux = flux,
                                    .entropy = entropy,
                                    .entropy_flux = entropy_flux,
                                    .speed = speed};
