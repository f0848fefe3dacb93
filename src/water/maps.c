// Flood maps: the greatest depth and speed so far, and when the water arrived.
#include "equations/terrain.h"
#include "output/record.h"

// The water has arrived when the depth first passes the initial one by `arrival_depth`.
enum { MAX_DEPTH, MAX_SPEED, ARRIVAL_TIME, SHOWN_MAPS, ARRIVAL_DEPTH = SHOWN_MAPS, MAP_COUNT };

static bool wanted(const Case *c) { return CASE_GET(bool, c, "maps"); }
static int components(UNUSED const Case *c) { return MAP_COUNT; }

static void start(const Solver *s, const Field *maps) {
  const double rise = CASE_GET(double, &s->c, "arrival_depth");
  FOR_CELLS (i, j, maps) {
    double first[] = {[ARRIVAL_TIME] = NAN, [ARRIVAL_DEPTH] = *field_at(&s->state, 0, i, j) + rise};
    field_set(maps, i, j, first);
  }
}

static void update(const Solver *s, const Field *maps) {
  const double dry = dry_depth(&s->method.physics), time = s->time;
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

static int checkpoint_layers(const Record *record, const Field *maps, Layer *layers) {
  static const char *const names[] = {"max_h", "max_speed", "arrival_time", "arrival_h"};
  for (int n = 0; n < MAP_COUNT; n++) layers[n] = solver_layer(record->solver, names[n], maps, n);
  return MAP_COUNT;
}

static int frame_layers(const Record *record, const Field *maps, Layer *layers) {
  return min_int(checkpoint_layers(record, maps, layers), SHOWN_MAPS);
}

static const Key KEYS[] = {
    {"maps", &BOOLEAN_KEY, "shallow water: map the greatest depth and speed, and the arrival time",
     .role = RUN, .fallback = "false", .before = "gauges"},
    {"arrival_depth", &NUMBER_KEY, "shallow water: the depth that counts as arrival", .role = RUN,
     .fallback = "0.01", ABOVE(0), .before = "gauges"},
    {0}};

const Recorder FLOOD_MAPS = {{"maps", KEYS, wanted, components},
                             .start = start,
                             .update = update,
                             .frame_layers = frame_layers,
                             .checkpoint_layers = checkpoint_layers};
