// Rain and infiltration, in millimetres an hour.
#include "solver/solver.h"
#include "water/water.h"

static const double METRES_A_SECOND = 1e-3 / 3600;

static bool rains(const Case *c) { return CASE_GET(const Value *, c, "rain"); }
static bool soaks(const Case *c) { return CASE_GET(const Value *, c, "infiltration"); }

// Rain brings no momentum.
static void add_rain(const SourceRow *row) {
  const double factor = row->stage.dt * METRES_A_SECOND, *rate = row->values[0];
  double *h = row->W.values;
#pragma omp simd
  for (int i = row->from; i < row->to; i++) h[i] += factor * rate[i];
}

static void infiltrate(const SourceRow *row) {
  for (int i = row->from; i < row->to; i++)
    withdraw(row->W, i, row->stage.dt * METRES_A_SECOND * row->values[0][i]);
}

static const Key RAIN_KEYS[] = {{"rain", &RATE_KEY, "shallow water: in mm/h, in x, y, t",
                                 .role = PROBLEM, .unit = "mm/h", .before = "initial"},
                                {0}};
static const Key INFILTRATION_KEYS[] = {{"infiltration", &RATE_KEY,
                                         "shallow water: the most that soaks away, in mm/h",
                                         .role = PROBLEM, .unit = "mm/h", .before = "initial"},
                                        {0}};

const Source RAIN = {
    {"rain", RAIN_KEYS, rains, NULL}, .value = "rain", .apply[BASELINE] = add_rain};
const Source INFILTRATION = {{"infiltration", INFILTRATION_KEYS, soaks, NULL},
                             .value = "infiltration",
                             .only_takes = true,
                             .apply[BASELINE] = infiltrate};
