// The kernel of the vector-BGK model. It is compiled for each equation and instruction set, and
// each loop is inlined for one dimension and for two.
#include "kinetic/bgk.h"

#include "kinetic/generic/population.h"

#ifndef HAS_FORCE

// Velocity m, in the order of velocities.h.
INLINE Heading heading(int dim, int m) { return (Heading){m % dim, m < dim ? 1 : -1}; }

INLINE Row population_row(UNUSED const Physics *p, Row f, int m) {
  return (Row){row_at(f, population_index(FIELD_COUNT(p), m, 0), 0), f.stride};
}

INLINE double *entropy_at(const Physics *p, Row f, int m, int i) {
  return row_at(population_row(p, f, m), FIELD_COUNT(p), i);
}

// A cell's state, as it is stored and as the physics sees it.
typedef struct {
  Real U[FIELDS], aux[MAX_AUX];
  Cell cell;
} Site;

INLINE Site site_at(const Physics *p, Row U, Row aux, int i) {
  Site site = {0};
  load_values(U, i, FIELD_COUNT(p), site.U);
  load_values(aux, i, AUX, site.aux);
  site.cell = cell_of(p, site.U, site.aux);
  return site;
}

// Relaxation keeps U, so it is linear and is solved exactly.
INLINE void relax(const Method *method, double decay, Heading to, const Site *site, Real *f) {
  Real F[FIELDS];
  equilibrium(method, to, site->U, &site->cell, F);
  FOR_FIELDS (k, &method->physics) f[k] = add_scaled(F[k], decay, f[k] - F[k]);
}

// Population m after the first half of the relaxation, in the cell so many behind column i.
INLINE void departing(const Method *method, double decay, int dim, int m, const BgkRows *rows,
                      int i, int behind, Real *f) {
  const Physics *p = &method->physics;
  const Heading to = heading(dim, m);
  const int row = 1 - to.d * to.sense * behind, column = i - !to.d * to.sense * behind;
  const Site site = site_at(p, rows->U[row], rows->aux[row], column);
  load_values(population_row(p, rows->f[row], m), column, FIELD_COUNT(p), f);
  relax(method, decay, to, &site, f);
}

// The same after streaming: a shift by one cell, or by a part of one.
INLINE void arriving(const Method *method, BgkStep step, int dim, int m, const BgkRows *rows, int i,
                     Real *f) {
  departing(method, step.decay, dim, m, rows, i, 1, f);
  if (step.courant == 1) return;
  Real own[FIELDS];
  departing(method, step.decay, dim, m, rows, i, 0, own);
  FOR_FIELDS (k, &method->physics) f[k] = add_scaled(own[k], step.courant, f[k] - own[k]);
}

static void equilibrate(const Method *method, Row U, Row aux, Row f, int count) {
  const Physics *p = &method->physics;
  for (int i = 0; i < count; i += LANES) {
    const Site site = site_at(p, U, aux, i);
    for (int m = 0; m < method->velocities.count; m++) {
      Real F[FIELDS];
      equilibrium(method, heading(method->velocities.dim, m), site.U, &site.cell, F);
      store_values(population_row(p, f, m), i, FIELD_COUNT(p), F);
    }
  }
}

typedef struct {
  Real total[MAX_VELOCITIES], change[MAX_VELOCITIES], absolute_change[MAX_VELOCITIES];
} LaneSums;

INLINE void add_sums(int dim, const LaneSums *lanes, BgkSums *sums) {
  FOR_EACH (m, 2 * dim) {
    sums->total[m] += sum_of_lanes(lanes->total[m]);
    sums->change[m] += sum_of_lanes(lanes->change[m]);
    sums->absolute_change[m] += sum_of_lanes(lanes->absolute_change[m]);
  }
}

// Nothing is stored until all the H_m are known, so that their long chains can run side by side.
INLINE void weigh_at(const Method *method, int dim, const BgkRows *rows, int i, Mask inside,
                     LaneSums *sums) {
  const Physics *p = &method->physics;
  const Site site = site_at(p, rows->new_U, rows->aux[1], i);
  Real H[MAX_VELOCITIES];
  FOR_EACH (m, 2 * dim) {
    Real f[FIELDS];
    load_values(population_row(p, rows->new_f, m), i, FIELD_COUNT(p), f);
    H[m] = population_entropy(method, heading(dim, m), f, site.U, site.aux);
  }
  FOR_EACH (m, 2 * dim) {
    store(entropy_at(p, rows->new_f, m, i), H[m]);
    const Real rise = H[m] - load(entropy_at(p, rows->f[1], m, i));
    accumulate(inside, &sums->total[m], H[m]);
    accumulate(inside, &sums->change[m], rise);
    accumulate(inside, &sums->absolute_change[m], absolute(rise));
  }
}

// Opposite velocities are added first, so that a flow evolves exactly as its mirror image does.
INLINE void advance_at(const Method *method, BgkStep step, int dim, const BgkRows *rows, int i) {
  const Physics *p = &method->physics;
  Real f[MAX_VELOCITIES][FIELDS];
  Site site = {0};
  FOR_EACH (m, 2 * dim) arriving(method, step, dim, m, rows, i, f[m]);
  FOR_EACH (d, dim)
    FOR_FIELDS (k, p) site.U[k] += f[d][k] + f[d + dim][k];
  load_values(rows->aux[1], i, AUX, site.aux);
  site.cell = cell_of(p, site.U, site.aux);
  store_values(rows->new_U, i, FIELD_COUNT(p), site.U);
  FOR_EACH (m, 2 * dim) {
    relax(method, step.decay, heading(dim, m), &site, f[m]);
    store_values(population_row(p, rows->new_f, m), i, FIELD_COUNT(p), f[m]);
  }
}

// A step has more streams through memory than a processor follows by itself.
INLINE void fetch_ahead(const Physics *p, int dim, const BgkRows *rows, int i, bool weighs) {
  FOR_FIELDS (k, p) {
    __builtin_prefetch(row_at(rows->U[2], k, i));
    __builtin_prefetch(row_at(rows->new_U, k, i));
  }
  FOR_EACH (m, 2 * dim) {
    const Heading to = heading(dim, m);
    FOR_FIELDS (k, p) {
      __builtin_prefetch(row_at(population_row(p, rows->f[1 - to.d * to.sense], m), k, i));
      __builtin_prefetch(row_at(population_row(p, rows->new_f, m), k, i));
    }
    if (!weighs) continue;
    __builtin_prefetch(entropy_at(p, rows->f[1], m, i));
    __builtin_prefetch(entropy_at(p, rows->new_f, m, i));
  }
}

// It takes its parameters by value, so that stores to the rows cannot alias them.
INLINE void advance_loop(Method method, BgkStep step, int dim, BgkRows rows, int count,
                         BgkSums *sums) {
  FOR_EACH (n, 3) rows.f[n].stride = rows.U[n].stride = rows.new_U.stride;
  rows.new_f.stride = rows.new_U.stride;
  LaneSums lanes = {0};
  for (int i = 0; i < count; i += LANES) {
    if (i % PADDING == 0) fetch_ahead(&method.physics, dim, &rows, i + 4 * PADDING, sums);
    advance_at(&method, step, dim, &rows, i);
    if (sums) weigh_at(&method, dim, &rows, i, lanes_within(i, 0, count), &lanes);
  }
  if (sums) add_sums(dim, &lanes, sums);
}

static void advance(const Method *method, BgkStep step, const BgkRows *rows, int count,
                    BgkSums *sums) {
  if (method->velocities.dim == 1)
    advance_loop(*method, step, 1, *rows, count, sums);
  else
    advance_loop(*method, step, 2, *rows, count, sums);
}

static void weigh(const Method *method, const BgkRows *rows, int count, BgkSums *sums) {
  LaneSums lanes = {0};
  for (int i = 0; i < count; i += LANES)
    if (method->velocities.dim == 1)
      weigh_at(method, 1, rows, i, lanes_within(i, 0, count), &lanes);
    else
      weigh_at(method, 2, rows, i, lanes_within(i, 0, count), &lanes);
  add_sums(2, &lanes, sums);
}

// V(U)·(after - before). Over the velocities it sums to zero in a relaxation.
INLINE Real exchanged(const Physics *p, const Site *site, const Real *before, const Real *after) {
  Real V[FIELDS], change[FIELDS];
  entropy_variables(p, &site->cell, V);
  FOR_FIELDS (k, p) change[k] = after[k] - before[k];
  return dot(p, V, change);
}

// Streaming moves H_m from cell to cell, which cancels everywhere but at the boundary. Production
// is what that and the exchange leave of the change. As H_m is convex, it is never positive.
static void account(const Method *method, BgkStep step, const BgkRows *rows, int count,
                    Budget *budget, Row made) {
  const Physics *p = &method->physics;
  const int dim = method->velocities.dim;
  for (int i = 0; i < count; i += LANES) {
    const Site old = site_at(p, rows->U[1], rows->aux[1], i),
               now = site_at(p, rows->new_U, rows->aux[1], i);
    for (int m = 0; m < 2 * dim; m++) {
      Real first[FIELDS] = {0}, leaving[2][FIELDS] = {0}, arrived[FIELDS] = {0}, last[FIELDS] = {0};
      Real H[2], terms[FORCE];
      load_values(population_row(p, rows->f[1], m), i, FIELD_COUNT(p), first);
      load_values(population_row(p, rows->new_f, m), i, FIELD_COUNT(p), last);
      arriving(method, step, dim, m, rows, i, arrived);
      for (int behind = 0; behind < 2; behind++) {
        departing(method, step.decay, dim, m, rows, i, behind, leaving[behind]);
        H[behind] = population_entropy(method, heading(dim, m), leaving[behind], old.U, old.aux);
      }
      terms[BOUNDARY] = step.courant * (H[1] - H[0]);
      terms[EXCHANGE] = exchanged(p, &old, first, leaving[0]) + exchanged(p, &now, arrived, last);
      terms[PRODUCTION] = load(entropy_at(p, rows->new_f, m, i)) -
                          load(entropy_at(p, rows->f[1], m, i)) - terms[BOUNDARY] - terms[EXCHANGE];
      store(row_at(made, m, i), terms[PRODUCTION]);
      for (int term = 0; term < FORCE; term++)
        budget->of[term][m] +=
            sum_of_lanes(choose(lanes_within(i, 0, count), terms[term], splat(0)));
    }
  }
}

const BgkKernel IN_THIS_SET(SYMBOL(MODEL, bgk)) = {equilibrate, weigh, advance, account};
#endif
