// The entropy budget of the fluxes, for any number of lanes. Both kernels use it.
//
// With R_m the rate of F_m from its fluxes and L their sum, over the cells:
//   dH_m/dt = Σ ∂H_m/∂U·L = boundary + production + force + exchange,
//   Σ V·R_m = boundary + production + force.
// Production and force come from the faces. What they leave of Σ V·R_m is a sum of differences,
// which must cancel everywhere but at the boundary.
#pragma once

#include "kinetic/generic/face.h"

typedef struct {
  Real production[MAX_VELOCITIES], force[MAX_VELOCITIES];
  Real own[MAX_VELOCITIES]; // Σ V·R_m
  Real rates[3];            // of η, ω^x and ω^y
} Ledger;

// The entropy that the safeguard's flux produces: what it and the force add to the two cells, less
// the jump of the potential ψ = V·G - ω, which is what a conserving flux would add.
INLINE Real safeguard_production(const Physics *p, int d, const Cell c[2], const SafeFlux *safe) {
  Real added[2];
  FOR_EACH (side, 2) {
    Real V[FIELDS] = {0}, G[FIELDS] = {0};
    entropy_variables(p, &c[side], V);
    flux(p, d, &c[side], G);
    added[side] = dot(p, V, safe->flux) - dot(p, V, G) + entropy_flux(p, d, &c[side]);
#ifdef HAS_FORCE
    added[side] += V[1 + d] * safe->push[side];
#endif
  }
  return added[1] - added[0];
}

// Enters the production and the force that those of a face's two cells answer for which are
// `inside`.
INLINE void enter_face(const Method *method, int d, const Cell c[2], const Face *face,
                       const Mask inside[2], Ledger *ledger) {
  const Physics *p = &method->physics;
  const Velocities *v = &method->velocities;
  const Mask either = inside[0] | inside[1];
  const double per_length = 1 / method->spacing[d];
  Real dissipated = splat(0), safeguarded = splat(0), part = splat(0);
  FOR_EACH (side, 2) {
    accumulate(inside[side], &dissipated, per_length * face->production[side]);
    accumulate(inside[side], &part, splat(0.5 * per_length));
  }
  if (is_shared(p, face->weight))
    safeguarded = (1 - face->weight) * part * safeguard_production(p, d, c, &face->safe);
  FOR_EACH (m, MAX_VELOCITIES) {
    const int sense = velocity_sense(v, m, d);
    accumulate(either, &ledger->production[m], v->a * dissipated + carried(sense) * safeguarded);
#ifdef HAS_FORCE
    // What a velocity carries at speed λ goes against the force, and its opposite's goes with it.
    Real moved = conserving_flux(v, sense, face->state[0], splat(0));
    accumulate(either, &ledger->force[m], force_work(p, &c[0], &c[1], part * moved));
#endif
  }
}

// Enters what a face adds to V·R_m in those cells, for a kernel that never forms R_m. The flux of
// a velocity is linear in the parts of a face, so their products with V can be taken first.
INLINE void enter_crossing(const Method *method, int d, const Cell c[2], const Face *face,
                           const Mask inside[2], Ledger *ledger) {
  const Physics *p = &method->physics;
  Real jump[FIELDS] = {0}, pushed = splat(0);
  FOR_EACH (side, 2) {
    const double sign = (side ? 1 : -1) / method->spacing[d];
    Real V[FIELDS] = {0};
    entropy_variables(p, &c[side], V);
    FOR_FIELDS (k, p) accumulate(inside[side], &jump[k], sign * V[k]);
#ifdef HAS_FORCE
    accumulate(inside[side], &pushed, sign * V[1 + d] * face->push[side]);
#endif
  }
  const Real state = dot(p, jump, face->state), moved = dot(p, jump, face->flux) + pushed,
             dissipation = dot(p, jump, face->dissipation);
  FOR_EACH (m, MAX_VELOCITIES) {
    const int sense = velocity_sense(&method->velocities, m, d);
    accumulate(inside[0] | inside[1], &ledger->own[m],
               velocity_flux(&method->velocities, sense, state, moved, dissipation));
  }
}

// Adds the rates of η, ω^x and ω^y in a cell whose U changes at the rate L.
INLINE void add_entropy_rates(const Physics *p, const Cell *c, const Real *L, Mask inside,
                              Real rates[3]) {
  Real gradient[FIELDS] = {0};
  entropy_variables(p, c, gradient);
  accumulate(inside, &rates[0], dot(p, gradient, L));
  FOR_EACH (d, 2) {
    entropy_flux_gradient(p, d, c, gradient);
    accumulate(inside, &rates[1 + d], dot(p, gradient, L));
  }
}

// Adds a ledger of rates to the budget of a step.
static void post_ledger(const Method *method, Stage stage, const Ledger *ledger, Budget *budget) {
  const Velocities *v = &method->velocities;
  const double factor = stage.weight * stage.dt * (method->spacing[0] * method->spacing[1]);
  for (int m = 0; m < v->count; m++) {
    const Real rate = share(v, m, ledger->rates[0], ledger->rates[1], ledger->rates[2]);
    const Real terms[] = {[BOUNDARY] = ledger->own[m] - ledger->production[m] - ledger->force[m],
                          [PRODUCTION] = ledger->production[m],
                          [EXCHANGE] = rate - ledger->own[m],
                          [FORCE] = ledger->force[m]};
    FOR_EACH (term, FIRST_SOURCE) budget->of[term][m] += factor * sum_of_lanes(terms[term]);
  }
}
