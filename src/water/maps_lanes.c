// The loop of the flood maps. Every test fails for the NaN of a solid cell.
#include "equations/terrain.h"
#include "water/maps.h"

INLINE void update_at(Row state, Row maps, int i, double dry, double time) {
  const Real h = load(row_at(state, 0, i)),
             q[] = {load(row_at(state, 1, i)), load(row_at(state, 2, i))};
  double *depth = row_at(maps, MAX_DEPTH, i), *speed = row_at(maps, MAX_SPEED, i),
         *arrival = row_at(maps, ARRIVAL_TIME, i);
  const Mask deeper = less(load(depth), h);
  if (any(deeper)) {
    const Mask arrives = deeper & less(load(row_at(maps, ARRIVAL_DEPTH, i)), h) &
                         ~same(load(arrival), load(arrival));
    store(depth, choose(deeper, h, load(depth)));
    if (any(arrives)) store(arrival, choose(arrives, splat(time), load(arrival)));
  }
  const Real discharge2 = square(q[0]) + square(q[1]);
  const Mask faster = less(splat(dry), h) & less(square(load(speed) * h), discharge2);
  if (any(faster)) store(speed, choose(faster, square_root(discharge2) / h, load(speed)));
}

void IN_THIS_SET(update_maps)(const Solver *s, const Field *maps) {
  const double dry = dry_depth(&s->method.physics), time = s->time;
  FOR_AWAKE_RUNS (run, j, s->awake) {
    const Row state = field_row(&s->state, 0, j), row = field_row(maps, 0, j);
    if (s->awake->region.made) {
      fetch_run(&s->state, FIELDS, run, j + 2);
      fetch_run(maps, ARRIVAL_TIME, run, j + 2);
    }
    for (int i = run.from; i < run.to; i += LANES) update_at(state, row, i, dry, time);
  }
}
