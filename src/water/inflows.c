// The key `inflows`: discharges at points of the domain, each spread evenly over a disc.
#include "case/reading.h"
#include "solver/solver.h"
#include "water/water.h"

typedef struct {
  const char *key;
  double at[2], radius;
  const Value *value;
} Inflow;

// The cells that one covers. A list of them is ended by one without an inflow.
typedef struct {
  const Inflow *inflow;
  Box box; // around them, in the whole mesh
  bool is_one_cell;
  double area;
} Patch;

// Ended by one without a key.
static const Inflow *inflows_of(const Case *c) { return CASE_GET(const Inflow *, c, "inflows"); }
static bool wanted(const Case *c) { return inflows_of(c) != NULL; }

static bool covers(const Solver *s, const Patch *patch, int i, int j) {
  const int cell[] = {grid_cell(&s->grid, 0, i), grid_cell(&s->grid, 1, j)};
  const Inflow *inflow = patch->inflow;
  double distance2 = 0;
  for (int d = 0; d < 2 && d < s->c.mesh.dim; d++) {
    if (cell[d] < patch->box.from[d] || cell[d] >= patch->box.to[d]) return false;
    distance2 += square(mesh_point(&s->c.mesh, d, cell[d]) - inflow->at[d]);
  }
  return patch->is_one_cell || distance2 <= square(inflow->radius);
}

// Collective. Counts the cells that are not solid, and those that are.
static Status count_cells(const Solver *s, const Patch *patch, int counts[2]) {
  const Grid *grid = &s->grid;
  counts[0] = counts[1] = 0;
  for (int j = max_int(patch->box.from[1] - grid->start[1], 0);
       j < min_int(patch->box.to[1] - grid->start[1], grid->size[1]); j++)
    for (int i = max_int(patch->box.from[0] - grid->start[0], 0);
         i < min_int(patch->box.to[0] - grid->start[0], grid->size[0]); i++)
      if (covers(s, patch, i, j)) counts[solver_is_solid(s, i, j)]++;
  TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, counts, 2, MPI_INT, MPI_SUM, grid->comm));
  return OK;
}

static Patch patch_within(const Mesh *mesh, const Inflow *inflow, double radius) {
  Patch patch = {inflow, .is_one_cell = radius == 0};
  for (int d = 0; d < 2; d++) {
    double centre = (inflow->at[d] - mesh->low[d]) / mesh_spacing(mesh, d) + 0.5 - mesh->offset;
    double reach = radius / mesh_spacing(mesh, d), last = mesh->cells[d] - 1;
    patch.box.from[d] = (int)fmin(fmax(centre - reach, 0), last);
    patch.box.to[d] = (int)fmin(fmax(centre + reach, 0), last) + 1;
  }
  return patch;
}

// A disc that holds no cell's point is the one cell at its centre.
static Status create(const Solver *s, void **storage) {
  const Inflow *inflows = inflows_of(&s->c);
  Patch *patches = NULL;
  int count = 0, cells[2];
  while (inflows[count].key) count++;
  const Status allocated = ALLOCATE(patches, count + 1);
  *storage = patches;
  TRY(agree(s->grid.comm, allocated));
  for (int n = 0; n < count; n++) {
    for (int attempt = 0; attempt < 2 && (attempt == 0 || cells[0] + cells[1] == 0); attempt++) {
      patches[n] = patch_within(&s->c.mesh, &inflows[n], attempt ? 0 : inflows[n].radius);
      TRY(count_cells(s, &patches[n], cells));
    }
    if (cells[0] == 0)
      TRY(refuse_as_solid(s, inflows[n].key,
                          "it lies on solid cells: move it, or give a larger radius"));
    patches[n].area = cells[0] * mesh_cell_volume(&s->c.mesh);
  }
  return OK;
}

// What enters brings no momentum. A pump takes no more than is there.
static void apply(const SourceRow *row) {
  const Solver *s = row->solver;
  const int cell_row = grid_cell(&s->grid, 1, row->j);
  for (const Patch *patch = row->storage; patch->inflow; patch++) {
    if (cell_row < patch->box.from[1] || cell_row >= patch->box.to[1]) continue;
    double rise =
        row->stage.dt * value_at(patch->inflow->value, 0, 0, row->stage.time) / patch->area;
    for (int i = row->from; i < row->to; i++) {
      if (!covers(s, patch, row->first + i, row->j) || solver_is_solid(s, row->first + i, row->j))
        continue;
      if (rise < 0)
        withdraw(row->W, i, -rise);
      else
        *row_at(row->W, 0, i) += rise;
    }
  }
}

static void wake(const Solver *s, const void *storage) {
  for (const Patch *patch = storage; patch->inflow; patch++) wake_cells(s, patch->box);
}

static Status check(const Solver *s, double time) {
  for (const Inflow *inflow = inflows_of(&s->c); inflow->key; inflow++)
    if (!isfinite(value_at(inflow->value, 0, 0, time)))
      return case_refuse(&s->c, inflow->value->key, "the value is not finite at t = %.9g", time);
  return OK;
}

static Status read_inflow(const Reading *reading, const char *key, void *entry) {
  Inflow *inflow = entry;
  inflow->key = key;
  Settings *settings = reading->settings;
  const Setting *at = settings_member(settings, inflow->key, "at"),
                *radius = settings_member(settings, inflow->key, "radius");
  if (!at) return REFUSE_KEY(settings, member_key(inflow->key, "at").text, "missing: [x, y]");
  TRY(read_point(reading, at, inflow->at));
  if (radius) TRY(read_number(reading, radius, &inflow->radius));
  if (radius && inflow->radius < 0) return REFUSE(settings, radius, "must be at least 0");
  TRY(read_rate(reading, inflow->key, "value", "t", &inflow->value));
  if (inflow->value) return OK;
  return REFUSE_KEY(settings, member_key(inflow->key, "value").text,
                    "missing: m³/s, as a formula in t or {file: TABLE}");
}

static Status read_inflows(Reading *reading, const Key *key, void *field) {
  return read_entries(reading, key->name, read_inflow, sizeof(Inflow), field);
}

static void write_inflows(YamlWriter *out, const Case *c, const Key *key,
                          UNUSED const void *field) {
  if (!wanted(c)) return;
  open_group(out, key->name);
  for (const Inflow *inflow = inflows_of(c); inflow->key; inflow++) {
    open_group(out, entry_name(inflow->key));
    write_list(out, "at", inflow->at, c->mesh.dim);
    if (inflow->radius > 0) write_number(out, "radius", inflow->radius);
    write_value(out, "value", inflow->value);
    close_group(out);
  }
  close_group(out);
}

static const Key MEMBERS[] = {
    {"at", &PAIR_MEMBER, .help = "x and y"},
    {"radius", &FORMULA_MEMBER, .help = "without it, one cell"},
    {"value", &VALUE_IN_TIME_MEMBER, .help = "in m3/s, in t; below zero, a pump"},
    {0}};
static const KeyType INFLOW_MEMBER = {"{at: [X, Y], value: FORMULA}", MAPPING, .members = MEMBERS};
static const Key NAMES[] = {{"NAME", &INFLOW_MEMBER, .help = "one of them"}, {0}};
static const KeyType INFLOWS_KEY = {"{NAME: {at: [X, Y], value: FORMULA}, ...}", MAPPING,
                                    .read = read_inflows, .write = write_inflows, .members = NAMES};
static const Key KEYS[] = {{"inflows", &INFLOWS_KEY, "shallow water: discharges at points",
                            .role = PROBLEM, .before = "initial"},
                           {0}};

const Source INFLOWS = {{"inflows", KEYS, wanted, NULL},
                        .create = create,
                        .apply[BASELINE] = apply,
                        .check = check,
                        .wake = wake};
