// The aux fields: sampled once, or at the time of each stage if they vary in it.
#include "solver/internal.h"

// Beyond a side that gives a state at the ghost cells' own points, a formula is taken there too.
static void continue_formulas(const Solver *s, const Field *aux, double time) {
  const Grid *grid = &s->grid;
  for (Side side = 0; side < SIDE_COUNT; side++) {
    const int d = (int)side / 2;
    FOR_RANGE (along, boundary_near(&s->boundary, side))
      for (int layer = 1;
           layer <= REACH && boundary_kind(&s->boundary, side, along)->gives_primitives; layer++) {
        const int across = inwards_from(grid, side, -layer);
        const CellIndex cell = side_cell(grid, side, along, -layer);
        for (int k = 0; k < aux->count && across >= -HALO && across < grid->size[d] + HALO; k++) {
          double value =
              value_at(s->c.aux[k], grid_point(grid, 0, cell.i), grid_point(grid, 1, cell.j), time);
          if (isfinite(value)) *field_at(aux, k, cell.i, cell.j) = value;
        }
      }
  }
}

static void fill_ghosts(const Solver *s, const Field *aux, double time) {
  boundary_fill(&s->boundary, NULL, aux);
  continue_formulas(s, aux, time);
}

static Status allocate_in_time(Solver *s) {
  for (int n = 0; n < LENGTH(s->aux_in_time.fields); n++) {
    s->aux_in_time.times[n] = NAN;
    TRY(solver_field(s, s->aux.count, &s->aux_in_time.fields[n]));
  }
  return OK;
}

Status set_aux(Solver *s) {
  TRY(sample_solid(s));
  for (int k = 0; k < s->aux.count; k++) TRY(sample_checked(s, s->c.aux[k], -INFINITY, &s->aux, k));
  TRY(settle_solid(s));
  if (s->aux.count == 0) return OK;
  TRY(halo_exchange_once(&s->grid, &s->aux));
  fill_ghosts(s, &s->aux, 0);
  if (!aux_varies_in_time(&s->c)) return OK;
  TRY(agree(s->grid.comm, allocate_in_time(s)));
  s->aux_in_time.time = NAN;
  return sampler_create(s, s->c.aux, s->aux.count, -INFINITY, &s->aux_in_time.sampler);
}

static void sample_at(Solver *s, const Field *aux, double time) {
  const Range seen = grid_reach(&s->grid, 0, HALO);
  FOR_RANGE (j, grid_reach(&s->grid, 1, HALO)) {
    const double *rows[MAX_AUX];
    sampler_rows(s->aux_in_time.sampler,
                 (SamplerRow){time, .j = j, .from = seen.from, .to = seen.to}, rows);
    for (int k = 0; k < aux->count; k++)
      memcpy(field_at(aux, k, seen.from, j), rows[k] + seen.from,
             (seen.to - seen.from) * sizeof(double));
  }
  fill_ghosts(s, aux, time);
}

const Field *aux_at(Solver *s, double time) {
  AuxInTime *held = &s->aux_in_time;
  if (!held->sampler || time == held->time) return &s->aux;
  if (held->times[held->latest] != time) held->latest = !held->latest;
  if (held->times[held->latest] != time) sample_at(s, &held->fields[held->latest], time);
  held->times[held->latest] = time;
  return &held->fields[held->latest];
}

void move_aux_to(Solver *s, double time) {
  AuxInTime *held = &s->aux_in_time;
  if (aux_at(s, time) == &s->aux) return;
  field_swap(&s->aux, &held->fields[held->latest]);
  held->times[held->latest] = held->time;
  held->time = time;
}
