// balance.csv: the volume of water, and what the sides and each source have added to it.
#include "output/recorder.h"

static const char *const GAINS[] = {"boundary", "rain", "infiltration", "inflows", "source"};
enum { GAIN_COUNT = LENGTH(GAINS), VOLUME = GAIN_COUNT };

// The totals are the gains, the first volume, and what rounding has dropped from each gain.
enum { DROPPED = VOLUME + 1, TOTAL_COUNT = DROPPED + GAIN_COUNT };

static bool wanted(const Case *c) { return CASE_GET(bool, c, "balance"); }

static Status add_side_faces(Solver *s, int meter) {
  const Grid *grid = &s->grid;
  for (Side side = 0; side < SIDE_COUNT; side++)
    for (int along = 0; along < side_length(grid, side); along++) {
      const bool is_high = side % 2; // the face there is the one before the ghost cell
      const CellIndex cell = side_cell(grid, side, along, is_high ? -1 : 0);
      TRY(meters_add_face(s, (MeterFace){cell.i, cell.j, (int)side / 2, is_high ? -1 : 1, meter}));
    }
  return OK;
}

static Status add_meters(Solver *s, int *first_meter) {
  TRY(agree(s->grid.comm, meters_add(s, 1 + s->sources.count, first_meter)));
  s->meters.first_source = *first_meter + 1;
  return agree(s->grid.comm, add_side_faces(s, *first_meter));
}

static int sum_count(UNUSED const Solver *s) { return (GAIN_COUNT + 1) * EXACT_SUM_DOUBLES; }

// A source without a column of its own counts in the last.
static int gain_of(const Source *source) {
  int gain = 1;
  while (gain < GAIN_COUNT - 1 && strcmp(GAINS[gain], source->feature.name) != 0) gain++;
  return gain;
}

static void read_meters(const Solver *s, int first_meter, double *sums) {
  exact_sum_to_doubles(s->meters.sums[first_meter], sums);
  for (int n = 0; n < s->sources.count; n++) {
    double digits[EXACT_SUM_DOUBLES];
    double *gain = sums + gain_of(s->sources.of[n].source) * EXACT_SUM_DOUBLES;
    exact_sum_to_doubles(s->meters.sums[first_meter + 1 + n], digits);
    for (int digit = 0; digit < EXACT_SUM_DOUBLES; digit++) gain[digit] += digits[digit];
  }
  ExactSum depths = {0};
  FOR_AWAKE_RUNS (run, j, s->awake)
    for (int i = run.from; i < run.to; i++)
      if (*field_at(&s->state, 0, i, j) != 0 && !solver_is_solid(s, i, j))
        exact_sum_add(&depths, *field_at(&s->state, 0, i, j));
  exact_sum_to_doubles(depths, sums + VOLUME * EXACT_SUM_DOUBLES);
}

static void print_header(FILE *file, UNUSED const Solver *s) {
  fputs("time,volume", file);
  for (int gain = 0; gain < GAIN_COUNT; gain++) fprintf(file, ",%s", GAINS[gain]);
  fputs(",error\n", file);
}

// The gains are summed over the steps by Kahan's method.
static void print_row(FILE *file, const Solver *s, const LogRow *row) {
  double *totals = row->totals;
  const double volume =
      exact_sum_of_doubles(row->sums + VOLUME * EXACT_SUM_DOUBLES) * mesh_cell_volume(&s->c.mesh);
  if (row->step == 0) totals[VOLUME] = volume;
  double error = volume - totals[VOLUME];
  fprintf(file, "%.17g,%.17g", row->time, volume);
  for (int gain = 0; gain < GAIN_COUNT; gain++) {
    double added = row->step == 0 ? 0
                                  : exact_sum_of_doubles(row->sums + gain * EXACT_SUM_DOUBLES) *
                                        row->meter_scale;
    double term = added + totals[DROPPED + gain], sum = totals[gain] + term;
    totals[DROPPED + gain] = term - (sum - totals[gain]);
    totals[gain] = sum;
    error -= sum;
    print_number(file, sum);
  }
  print_number(file, error);
  fputc('\n', file);
}

static const Key KEYS[] = {{"balance", &BOOLEAN_KEY, "shallow water: write balance.csv",
                            .role = RUN, .fallback = "false", .before = "max_steps"},
                           {0}};

const Recorder BALANCE = {{"balance", KEYS, wanted, NULL}, sum_count,
                          .print_header = print_header,    .print_row = print_row,
                          .total_count = TOTAL_COUNT,      .add_meters = add_meters,
                          .read_meters = read_meters};
