// The exchange that ends a step. While cells sleep, it sends only those near the ones that are
// awake: the halos of both states already hold the rest.
#pragma once

#include "grid/halo.h"
#include "solver/cell_set.h"
#include "solver/source.h"

typedef struct {
  Halo part; // or NULL, on all ranks, while the whole halo is sent
  CellSet sent;
  bool is_stale; // what it does not send may have changed
} AwakeHalo;

// What a rank needs beyond the exchange that has begun. The greatest need of any rank is met.
typedef enum { NO_NEED, NEEDS_THE_REST, NEEDS_NEW_PART, NEEDS_NO_PART } HaloNeed;

HaloNeed awake_halo_need(const Solver *s, const Field *state);

// Collective. The state is s->state or s->next.
Status awake_halo_begin(const Solver *s, const Field *state);
Status awake_halo_end(const Solver *s, const Field *state, HaloNeed greatest);
