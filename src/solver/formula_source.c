// The key `source`: a formula for the rate of each conserved field.
#include "case/reading.h"
#include "solver/internal.h"

static const Value *const *formulas(const Case *c) {
  return CASE_GET(const Value *const *, c, "source");
}
static bool wanted(const Case *c) { return formulas(c) != NULL; }

static void apply(const SourceRow *row) {
  const Value *const *given = row->storage;
  const double dt = row->stage.dt;
  for (int k = 0; k < row->solver->state.count; k++) {
    if (!given[k]) continue;
    double *W = row_at(row->W, k, 0);
    const double *rate = row->values[k];
#pragma omp simd
    for (int i = row->from; i < row->to; i++) W[i] += dt * rate[i];
  }
}

static Status create(const Solver *s, void **storage) {
  *storage = malloc(MAX_FIELDS * sizeof(Value *));
  if (*storage) memcpy(*storage, formulas(&s->c), MAX_FIELDS * sizeof(Value *));
  return agree(s->grid.comm, *storage ? OK : OUT_OF_MEMORY);
}

// Collective. One over the size of each field. A momentum counts as if it moved with the waves.
static Status find_weights(const Solver *s, double *weights) {
  const int count = s->state.count, momentum = s->c.equation->momentum;
  double sizes[MAX_FIELDS] = {0};
  for (int k = 0; k < count; k++)
    FOR_FLUID_CELLS (i, j, s) sizes[k] = larger(sizes[k], fabs(*field_at(&s->state, k, i, j)));
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, sizes, count, MPI_DOUBLE, MPI_MAX, s->grid.comm));
  for (int d = 0; d < 2 && momentum > 0; d++)
    sizes[momentum + d] = fmax(sizes[momentum + d], sizes[0] * s->speed);
  for (int k = 0; k < count; k++) weights[k] = sizes[k] > 0 ? 1 / sizes[k] : 1;
  return OK;
}

// How fast the source S changes as the state follows it: |S(U + δS) - S(U)|/|δS| in row j. The
// nudge is wide enough that a jump in a formula does not look infinitely fast.
static double fastest_in_row(Solver *s, int n, const double *weights, int j) {
  const double nudge = 1e-3;
  const int count = s->state.count, width = s->grid.size[0];
  const Row rates = field_row(&s->rows, 0, 0), nudged = field_row(&s->rows, 0, 1);
  SourceRow row = source_values_now(s, n, s->time, j);
  for (int i = 0; i < width; i++) {
    double size = 0;
    for (int k = 0; k < count; k++)
      size = larger(size, weights[k] * fabs(*row_at(rates, k, i) = row.values[k][i]));
    double time = size > 0 ? nudge / size : 0;
    for (int k = 0; k < count; k++)
      *row_at(nudged, k, i) = *row_at(row.U, k, i) + time * row.values[k][i];
  }
  row.U = nudged;
  source_sample(&s->sources, n, &row);
  double fastest = 0;
  for (int i = 0; i < width; i++) {
    double primitive = *field_at(&s->state, 0, i, j);
    if (s->c.equation->positive[0] && primitive * weights[0] < 10 * nudge)
      continue; // too thin to nudge
    for (int k = 0; k < count; k++) {
      double rate = weights[k] * fabs(row.values[k][i] - *row_at(rates, k, i)) / nudge;
      if (rate > fastest && isfinite(rate)) fastest = rate;
    }
  }
  return fastest;
}

// A step resolves the source's own time scale: at a quarter of it, SSPRK(3,3) errs by less than
// 1e-3 for each factor of e. Until that comes near to binding, only every eighth step looks.
static Status limit_step(Solver *s, int n, double *dt) {
  if (!s->sources.of[n].uses_fields || !(s->has_stiff_source || s->step % 8 == 0)) return OK;
  double weights[MAX_FIELDS] = {0}, fastest = 0;
  TRY(find_weights(s, weights));
  for (int j = 0; j < s->grid.size[1]; j++)
    fastest = fmax(fastest, fastest_in_row(s, n, weights, j));
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &fastest, 1, MPI_DOUBLE, MPI_MAX, s->grid.comm));
  s->has_stiff_source = fastest * *dt > 1. / 16;
  if (fastest > 0) *dt = fmin(*dt, 0.25 / fastest);
  return OK;
}

static Status read_source(Reading *reading, const Key *key, void *field) {
  const Equation *equation = reading->c->equation;
  const Value **values = NULL;
  if (!settings_under(reading->settings, key->name)) return OK;
  // NOLINTNEXTLINE(bugprone-sizeof-expression): the elements are pointers
  TRY(SETTINGS_ALLOCATE(reading->settings, values, MAX_FIELDS));
  for (int k = 0; k < equation->count; k++) {
    TRY(read_rate(reading, key->name, equation->fields[k], "xytU", &values[k]));
    if (values[k] && !field_is_shown(equation, reading->c->mesh.dim, k))
      return REFUSE_KEY(reading->settings, values[k]->key, "the domain has no y");
  }
  *(const Value ***)field = values;
  return OK;
}

static void write_source(YamlWriter *out, const Case *c, const Key *key, UNUSED const void *field) {
  if (!wanted(c)) return;
  open_group(out, key->name);
  for (int k = 0; k < c->equation->count; k++)
    write_value(out, c->equation->fields[k], formulas(c)[k]);
  close_group(out);
}

static const Key MEMBERS[] = {
    {"CONSERVED", &VALUE_MEMBER, .help = "in x, y, t and the primitive fields"}, {0}};
static const KeyType SOURCE_KEY = {"{FIELD: FORMULA, ...}", MAPPING, .read = read_source,
                                   .write = write_source, .members = MEMBERS};
static const Key KEYS[] = {{"source", &SOURCE_KEY, "added to the rates of the conserved fields",
                            .role = PROBLEM, .before = "initial"},
                           {0}};

const Source FORMULA_SOURCE = {.feature = {"source", KEYS, wanted, NULL},
                               .value = "source",
                               .per_field = true,
                               .least = -INFINITY,
                               .create = create,
                               .apply[BASELINE] = apply,
                               .limit_step = limit_step};
