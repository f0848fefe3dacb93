// Each cell's rate of entropy production, by volume, in frames. The field holds that of each H_m,
// and then their sum, which is that of η.
#include "output/record.h"
#include "solver/stepper.h"

static bool wanted(const Case *c) { return c->production; }
static int components(const Case *c) { return 2 * c->mesh.dim + 1; }

static void prepare_frame(const Record *record, const Field *rates) {
  const Solver *s = record->solver;
  const int velocities = rates->count - 1;
  memset(rates->values, 0, rates->length * sizeof(double));
  (s->stepper->production ? s->stepper->production : add_production)(s, rates);
  FOR_CELLS (i, j, rates)
    for (int m = 0; m < velocities; m++)
      *field_at(rates, velocities, i, j) += *field_at(rates, m, i, j);
}

static int frame_layers(const Record *record, const Field *rates, Layer *layers) {
  const int velocities = rates->count - 1;
  layers[0] = solver_layer(record->solver, "eta_production", rates, velocities);
  for (int m = 0; m < velocities; m++) {
    char name[32];
    snprintf(name, sizeof name, "H%d_production", m + 1);
    layers[1 + m] = solver_layer(record->solver, name, rates, m);
  }
  return rates->count;
}

static const Key KEYS[] = {{"production", &BOOLEAN_KEY,
                            "frames also hold each cell's rate of entropy production",
                            MEMBER(production), FREE, "false", .before = "gauges"},
                           {0}};

const Recorder CELL_PRODUCTION = {{"production", KEYS, wanted, components},
                                  .prepare_frame = prepare_frame,
                                  .frame_layers = frame_layers};
