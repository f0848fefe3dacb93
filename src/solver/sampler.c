#include "solver/sampler.h"

#include "data/expression.h"
#include "grid/move.h"
#include "solver/internal.h"

// The stages of a step take turns, each with its own time and columns, so each has a slot.
typedef struct {
  double time;
  int from, to;
} Slot;

struct Sampler {
  const Solver *s;
  const Value *values[MAX_FIELDS];
  int count,
      results[MAX_FIELDS]; // the node of each value, or NONE if it is not a formula in t or fields
  double least;
  Field samples[MAX_FIELDS]; // of those others: over the block, or as a row for each slot
  Expression expression;
  Field *stores; // of each node: the same
  Slot slots[MAX_STAGES];
  int oldest;
  bool is_steady; // so it needs no slots
};

static bool is_steady(int depends) { return !(depends & (ON_T | ON_FIELDS)); }
static bool fills_block(int depends) {
  return is_steady(depends) && (depends & ON_X) && (depends & ON_Y);
}

static Status create_rows(const Solver *s, Field *field) {
  field_free(field);
  return field_create(1, (int[]){s->grid.size[0], MAX_STAGES}, 1, field);
}

static void fill(double *row, int from, int to, double value) {
  for (int i = from; i < to; i++) row[i] = value;
}

// Column 0 of a node's row.
static double *row_of(const Sampler *sampler, int n, int slot, const SamplerRow *at) {
  const Node *node = &sampler->expression.nodes[n];
  if (node->operation == FIELD) return row_at(at->primitives, (int)node->number, -at->first);
  return field_at(&sampler->stores[n], 0, 0,
                  sampler->stores[n].origin > 2 * PADDING ? at->j : slot);
}

// A node that is the same all along the row is worked out in one column.
static void evaluate(const Sampler *sampler, int n, int slot, const SamplerRow *at, int from,
                     int to) {
  const Node *node = &sampler->expression.nodes[n];
  const Grid *grid = &sampler->s->grid;
  double *out = row_of(sampler, n, slot, at);
  const bool is_level = !(node->depends & (ON_X | ON_FIELDS));
  if (node->operation == VARIABLE) {
    for (int i = from; i < (is_level ? from + 1 : to); i++)
      out[i] = node->depends == ON_T   ? at->time
               : node->depends == ON_Y ? grid_point(grid, 1, at->j)
                                       : grid_point(grid, 0, i);
  } else {
    const double *operands[3];
    for (int k = 0; k < 3; k++)
      operands[k] =
          node->operands[k] < 0 ? out : row_of(sampler, node->operands[k], slot, at) + from;
    node_evaluate(node, operands, out + from, is_level ? 1 : to - from);
  }
  if (is_level) fill(out, from, to, out[from]);
}

// Whether a node's values are used once the run has begun: by a node that varies, or as a result.
static bool is_needed(const Sampler *sampler, int n) {
  bool needed = false;
  for (int k = 0; k < sampler->count; k++) needed |= sampler->results[k] == n;
  for (const Node *node = sampler->expression.nodes;
       node < sampler->expression.nodes + sampler->expression.count; node++)
    for (int k = 0; k < 3; k++)
      needed |= node->operands[k] == n && !fills_block(node->depends) && node->depends & ~ON_X;
  return needed;
}

// Steady nodes in x alone keep their rows, and those in x and y the whole block if they are needed.
static Status prepare_nodes(Sampler *sampler) {
  const Solver *s = sampler->s;
  const Expression *e = &sampler->expression;
  const int rows = s->c.mesh.dim == 2 ? HALO : 0, width = s->grid.size[0];
  if (!sampler->stores) TRY(ALLOCATE(sampler->stores, e->count));
  for (int n = 0; n < e->count; n++) {
    bool is_kept = fills_block(e->nodes[n].depends) && is_needed(sampler, n);
    TRY(is_kept ? solver_field(s, 1, &sampler->stores[n]) : create_rows(s, &sampler->stores[n]));
    for (int slot = 0; slot < MAX_STAGES && !(e->nodes[n].depends & ~ON_X); slot++)
      evaluate(sampler, n, slot, &(SamplerRow){0}, -PADDING, width + PADDING);
  }
  for (int j = -rows; j < s->grid.size[1] + rows; j++)
    for (int n = 0; n < e->count; n++)
      if (is_steady(e->nodes[n].depends) && e->nodes[n].depends & ON_Y)
        evaluate(sampler, n, 0, &(SamplerRow){.j = j}, -PADDING, width + PADDING);
  return OK;
}

static Status sample_once(const Solver *s, const Value *value, double least, Field *samples) {
  const bool varies = value && value->varies_in_space;
  TRY(agree(s->grid.comm, varies ? solver_field(s, 1, samples) : create_rows(s, samples)));
  Field first_row = *samples;
  first_row.size[1] = 1;
  TRY(sample_checked(s, value, least, varies ? samples : &first_row, 0));
  if (varies) return halo_exchange_once(&s->grid, samples);
  fill(samples->values, 0, (int)samples->length, *field_at(samples, 0, 0, 0));
  return OK;
}

static Status check_table(const Solver *s, const Value *value, double least) {
  for (int n = 0; value && !value->formula && n < value->table.count; n++)
    if (value->table.values[n] < least)
      return case_refuse(&s->c, value->key, "the value is negative at t = %.9g",
                         value->table.times[n]);
  return OK;
}

Status sampler_create(const Solver *s, const Value *const *values, int count, double least,
                      Sampler **made) {
  TRY(agree(s->grid.comm, ALLOCATE(*made, 1)));
  Sampler *sampler = *made;
  *sampler = (Sampler){s, .count = count, .least = least, .is_steady = true};
  for (int k = 0; k < count; k++) {
    const Value *value = sampler->values[k] = values[k];
    sampler->results[k] = NONE;
    TRY(check_table(s, value, least));
    const bool changes =
        value && (value->varies_in_time || (value->formula && formula_uses(value->formula, 'U')));
    sampler->is_steady &= !changes;
    if (changes && value->formula)
      TRY(agree(s->grid.comm,
                expression_add(&sampler->expression, value->formula, &sampler->results[k])));
    else
      TRY(sample_once(s, value, least, &sampler->samples[k]));
  }
  return agree(s->grid.comm, prepare_nodes(sampler));
}

static Status move_samples(const Solver *s, const Value *value, const Grid *from, Field *samples) {
  if (value && value->varies_in_space) return move_field(from, &s->grid, samples);
  const double everywhere = *field_at(samples, 0, 0, 0);
  TRY(agree(s->grid.comm, create_rows(s, samples)));
  fill(samples->values, 0, (int)samples->length, everywhere);
  return OK;
}

Status sampler_move(Sampler *sampler, const Grid *from) {
  if (!sampler) return OK;
  for (int k = 0; k < sampler->count; k++)
    if (sampler->results[k] == NONE)
      TRY(move_samples(sampler->s, sampler->values[k], from, &sampler->samples[k]));
  memset(sampler->slots, 0, sizeof sampler->slots);
  return agree(from->comm, prepare_nodes(sampler));
}

void sampler_destroy(Sampler *sampler) {
  if (!sampler) return;
  for (int k = 0; k < sampler->count; k++) field_free(&sampler->samples[k]);
  for (int n = 0; sampler->stores && n < sampler->expression.count; n++)
    field_free(&sampler->stores[n]);
  free(sampler->stores);
  free(sampler->expression.nodes);
  free(sampler);
}

bool sampler_uses_fields(const Sampler *sampler) {
  bool uses = false;
  for (int n = 0; n < sampler->expression.count; n++)
    uses |= sampler->expression.nodes[n].operation == FIELD;
  return uses;
}

// Returns whether the slot already holds what does not vary from row to row.
static bool find_slot(Sampler *sampler, Slot wanted, int *slot) {
  for (*slot = 0; *slot < MAX_STAGES; ++*slot) {
    const Slot *held = &sampler->slots[*slot];
    if (held->time == wanted.time && held->from == wanted.from && held->to == wanted.to)
      return true;
  }
  *slot = sampler->oldest;
  sampler->oldest = (*slot + 1) % MAX_STAGES;
  sampler->slots[*slot] = wanted;
  return false;
}

void sampler_rows(Sampler *sampler, SamplerRow at, const double **rows) {
  const int from = at.first + at.from, to = at.first + at.to;
  int slot = 0;
  const bool is_held = sampler->is_steady || find_slot(sampler, (Slot){at.time, from, to}, &slot);
  for (int n = 0; n < sampler->expression.count; n++) {
    const Node *node = &sampler->expression.nodes[n];
    bool by_row = node->depends & (ON_Y | ON_FIELDS),
         is_ready = node->operation == FIELD || fills_block(node->depends);
    if (!is_ready && (by_row || (!is_held && node->depends & ON_T)))
      evaluate(sampler, n, slot, &at, from, to);
  }
  for (int k = 0; k < sampler->count; k++) {
    const Value *value = sampler->values[k];
    double *row =
        sampler->results[k] != NONE
            ? row_of(sampler, sampler->results[k], slot, &at)
            : field_at(&sampler->samples[k], 0, 0, value && value->varies_in_space ? at.j : slot);
    if (sampler->results[k] == NONE && value && value->varies_in_time && !is_held)
      fill(row, from, to, value_at(value, 0, 0, at.time));
    for (int i = from; sampler->results[k] != NONE && sampler->least > -INFINITY && i < to; i++)
      row[i] = row[i] < sampler->least ? NAN : row[i];
    rows[k] = row + at.first;
  }
}
