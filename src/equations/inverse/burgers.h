// The state W with W + G(W)/κ = T, for Burgers' equation: the root at which that rises with W.
#pragma once

#include "equations/burgers.h"

INLINE Cell invert_share(UNUSED const Physics *p, UNUSED int d, double kappa, const Real *T,
                         UNUSED const Real *aux) {
  return (Cell){2 * T[0] / (1 + square_root(add_scaled(splat(1), 2 / kappa, T[0])))};
}
