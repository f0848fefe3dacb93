// The populations and each H_m, in frames. Those of the vector-kinetic model are the equilibria
// F_m, which are worked out here. A stepper with its own also shows their distance from those.
#include "kinetic/bgk.h"
#include "output/record.h"
#include "solver/stepper.h"

static bool wanted(const Case *c) { return CASE_GET(bool, c, "populations"); }
static int components(const Case *c) {
  return population_components(c->equation->count, c->mesh.dim);
}

static void set_equilibria(const Solver *s, const Field *populations) {
  FOR_CELLS (i, j, populations) {
    double values[MAX_VELOCITIES * (MAX_FIELDS + 1)] = {0};
    for (int m = 0; m < s->method.velocities.count; m++)
      solver_equilibrium(s, i, j, m, values + population_index(s->state.count, m, 0));
    field_set(populations, i, j, values);
  }
}

// Σ H_m(f_m) - η(U), which is zero at equilibrium and positive elsewhere.
static void set_distance(const Solver *s, const Field *populations, const Field *distance) {
  const int fields = s->state.count;
  FOR_CELLS (i, j, distance) {
    double sum = 0;
    for (int m = 0; m < s->method.velocities.count; m++)
      sum += *field_at(populations, population_index(fields, m, fields), i, j);
    *field_at(distance, 0, i, j) = sum - solver_point(s, &s->state, i, j).eta;
  }
}

static void prepare_frame(const Record *record, const Field *field) {
  const Solver *s = record->solver;
  if (s->stepper->populations)
    set_distance(s, s->stepper->populations(s), field);
  else
    set_equilibria(s, field);
}

int population_layers(const Solver *s, const Field *populations, Layer *layers) {
  int count = 0, fields = s->state.count;
  for (int m = 0; m < 2 * s->c.mesh.dim; m++) {
    char name[16];
    snprintf(name, sizeof name, "F%d_", m + 1);
    count += conserved_layers(s, name, populations, population_index(fields, m, 0), layers + count);
    snprintf(name, sizeof name, "H%d", m + 1);
    layers[count++] = solver_layer(s, name, populations, population_index(fields, m, fields));
  }
  return count;
}

static int frame_layers(const Record *record, const Field *field, Layer *layers) {
  const Solver *s = record->solver;
  if (!s->stepper->populations) return population_layers(s, field, layers);
  layers[0] = solver_layer(s, "nonequilibrium", field, 0);
  return 1 + population_layers(s, s->stepper->populations(s), layers + 1);
}

static const Key KEYS[] = {{"populations", &BOOLEAN_KEY, "frames also hold each F_m and H_m",
                            .role = FREE, .fallback = "false", .before = "budget"},
                           {0}};

const Recorder POPULATIONS = {{"populations", KEYS, wanted, components},
                              .prepare_frame = prepare_frame,
                              .frame_layers = frame_layers};
