// The state W with W + G(W)/κ = T, for advection.
#pragma once

#include "equations/advection.h"

INLINE Cell invert_share(UNUSED const Physics *p, int d, double kappa, const Real *T,
                         const Real *aux) {
  return (Cell){T[0] / add_scaled(splat(1), 1 / kappa, aux[d]), {aux[0], aux[1]}};
}
