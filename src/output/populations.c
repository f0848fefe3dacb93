// Each F_m and H_m, in frames. The field holds them velocity by velocity.
#include "output/record.h"

static bool wanted(const Case *c) { return CASE_GET(bool, c, "populations"); }
static int components(const Case *c) { return 2 * c->mesh.dim * (c->equation->count + 1); }

static void prepare_frame(const Record *record, const Field *populations) {
  const Solver *s = record->solver;
  const Velocities *v = &s->method.velocities;
  FOR_CELLS (i, j, populations) {
    Point at = solver_point(s, &s->state, i, j);
    double values[MAX_VELOCITIES * (MAX_FIELDS + 1)] = {0}, *next = values;
    for (int m = 0; m < v->count; m++) {
      for (int k = 0; k < s->state.count; k++)
        *next++ = share(v, m, *field_at(&s->state, k, i, j), at.G[0][k], at.G[1][k]);
      *next++ = share(v, m, at.eta, at.omega[0], at.omega[1]);
    }
    field_set(populations, i, j, values);
  }
}

static int frame_layers(const Record *record, const Field *populations, Layer *layers) {
  const Solver *s = record->solver;
  int count = 0, fields = s->state.count;
  for (int m = 0; m < 2 * s->c.mesh.dim; m++) {
    char name[16];
    snprintf(name, sizeof name, "F%d_", m + 1);
    count += conserved_layers(s, name, populations, m * (fields + 1), layers + count);
    snprintf(name, sizeof name, "H%d", m + 1);
    layers[count++] = solver_layer(s, name, populations, m * (fields + 1) + fields);
  }
  return count;
}

static const Key KEYS[] = {{"populations", &BOOLEAN_KEY, "frames also hold each F_m and H_m",
                            .role = FREE, .fallback = "false", .before = "budget"},
                           {0}};

const Recorder POPULATIONS = {{"populations", KEYS, wanted, components},
                              .prepare_frame = prepare_frame,
                              .frame_layers = frame_layers};
