// The waves that have left join the edge to the state far outside. Whatever they cannot account for
// is a wave that comes in. The outgoing wave's curve is exact, so a shock or a rarefaction of any
// strength leaves without an echo. The incoming wave is found by one Newton step, as the edge cell
// then moves towards the ghost cell.
#include "equations/far_field.h"

#include <math.h>

#include "equations/riemann.h"

// u is along the outward normal.
static Fluid beyond(const Riemann *r, Fluid edge, Fluid far) {
  if (riemann_is_vacuum(edge)) return far;
  const double gamma = r->gamma, c = riemann_sound_speed(r, edge);
  if (edge.u >= c) return edge;
  bool is_open = riemann_is_vacuum(far);
  if (!is_open && edge.u <= -c && far.u <= -riemann_sound_speed(r, far)) return far;

  // The incoming wave speeds the flow up by `gain`, at most to the speed of sound.
  double gain = 2 * (c - edge.u) / (gamma + 1);
  Fluid behind = is_open ? edge : riemann_behind_right_wave(r, far, edge.p);
  if (!is_open)
    gain = fmax(fmin(gain, (behind.u - edge.u) / (1 + sqrt(edge.rho / behind.rho))), -c);
  double c_ratio = fmax(1 - (gamma - 1) / 2 * gain / c, 0), u = edge.u + gain;
  double compression = r->water ? c_ratio * c_ratio : pow(c_ratio, 2 / (gamma - 1));
  Fluid origin = u < 0 ? behind : edge; // of the fluid that crosses the side
  return (Fluid){origin.rho * compression, u, origin.v, edge.p * compression * c_ratio * c_ratio};
}

static Fluid moving(int d, double outwards, const double *U) {
  return (Fluid){U[0], outwards * U[1 + d] / U[0], U[2 - d] / U[0], 0};
}

static void set_moving(int d, double outwards, Fluid f, double *U) {
  U[0] = f.rho;
  U[1 + d] = outwards * f.rho * f.u;
  U[2 - d] = f.rho * f.v;
}

static double kinetic_energy(Fluid f) { return 0.5 * f.rho * (f.u * f.u + f.v * f.v); }

void gas_far_field(const Physics *p, int d, double outwards, const double *far, double *U) {
  const Riemann gas = {.gamma = p->parameters[0]};
  Fluid f[2];
  for (int n = 0; n < 2; n++) {
    f[n] = moving(d, outwards, n ? far : U);
    f[n].p = (gas.gamma - 1) * ((n ? far : U)[3] - kinetic_energy(f[n]));
  }
  Fluid ghost = beyond(&gas, f[0], f[1]);
  set_moving(d, outwards, ghost, U);
  U[3] = ghost.p / (gas.gamma - 1) + kinetic_energy(ghost);
}

void water_far_field(const Physics *p, int d, double outwards, const double *far, double *U) {
  const double gravity = p->parameters[0], dry_depth = p->safeguard ? p->parameters[1] : 0;
  Fluid f[2] = {0};
  for (int n = 0; n < 2; n++) {
    if ((n ? far : U)[0] > dry_depth) f[n] = moving(d, outwards, n ? far : U);
    f[n].p = 0.5 * gravity * f[n].rho * f[n].rho;
  }
  set_moving(d, outwards, beyond(&(Riemann){.gamma = 2, .water = true}, f[0], f[1]), U);
}
