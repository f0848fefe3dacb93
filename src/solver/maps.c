#include "solver/maps.h"

const char *const map_names[MAP_COUNT] = {"max_h", "max_speed", "arrival_time", "arrival_h"};

void maps_start(const Field *maps, const Solver *s) {
  FOR_CELLS (i, j, maps) {
    double first[] = {
        [ARRIVAL_TIME] = NAN, [ARRIVAL_DEPTH] = *field_at(&s->state, 0, i, j) + s->c.arrival_depth};
    field_set(maps, i, j, first);
  }
  maps_update(maps, s);
}

void maps_update(const Field *maps, const Solver *s) {
  const double dry = s->method.physics.dry_depth, time = s->time;
  for (int j = 0; j < maps->size[1]; j++) {
    const double *h = field_at(&s->state, 0, 0, j), *hu = field_at(&s->state, 1, 0, j),
                 *hv = field_at(&s->state, 2, 0, j), *needed = field_at(maps, ARRIVAL_DEPTH, 0, j);
    double *depth = field_at(maps, MAX_DEPTH, 0, j), *speed = field_at(maps, MAX_SPEED, 0, j),
           *arrival = field_at(maps, ARRIVAL_TIME, 0, j);
    for (int i = 0; i < maps->size[0]; i++) {
      if (h[i] > depth[i]) {
        depth[i] = h[i];
        if (h[i] > needed[i] && isnan(arrival[i])) arrival[i] = time;
      }
      double discharge2 = hu[i] * hu[i] + hv[i] * hv[i];
      if (h[i] > dry && discharge2 > square(speed[i] * h[i])) speed[i] = sqrt(discharge2) / h[i];
    }
  }
}
