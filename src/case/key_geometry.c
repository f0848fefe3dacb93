// The keys that place things: domain, cells, boundary and gauges.
#include <float.h>
#include <math.h>
#include <string.h>

#include "case/values.h"
#include "common/memory.h"
#include "data/number.h"
#include "data/words.h"

static const char *const AXIS_NAMES[] = {"x", "y"};
static const char BOUNDARY_KINDS[] = "periodic fixed outflow wall surface discharge wave";

static double round_off(const Mesh *mesh, int d) {
  return 4 * DBL_EPSILON * fmax(fabs(mesh->low[d]), fabs(mesh->high[d]));
}

// The mesh of the bed's raster stands in for a key that the case leaves out.
static Status mesh_of_bed(Reading *reading, const Key *missing, const Mesh **mesh) {
  Mesh *found = &reading->surroundings->raster;
  RasterFile bed;
  TRY(read_raster(reading, "bed", &bed));
  if (bed.path && reading->opens_files && raster_mesh(&bed, found) != OK)
    return REFUSE_KEY(reading->settings, "bed.file", "%s", failure_message());
  *mesh = found;
  return found->dim ? OK : REFUSE_KEY(reading->settings, missing->name, "missing");
}

static Status read_interval(Reading *reading, const Setting *setting, int d) {
  double ends[2];
  int count;
  TRY(read_pair(reading, setting, ends, &count));
  if (count != 2 || !(ends[0] < ends[1]) || !isfinite(ends[1] - ends[0]))
    return REFUSE(reading->settings, setting, "must be two numbers, the lower first, not '%s'",
                  setting->text);
  reading->c->mesh.low[d] = ends[0];
  reading->c->mesh.high[d] = ends[1];
  return OK;
}

static Status read_domain(Reading *reading, const Key *key, void *field) {
  (void)field;
  Mesh *mesh = &reading->c->mesh;
  const Setting *x = settings_find(reading->settings, "domain.x");
  const Setting *y = settings_find(reading->settings, "domain.y");
  if (!x && y) return REFUSE_KEY(reading->settings, "domain.x", "missing");
  if (!x) {
    const Mesh *raster;
    TRY(mesh_of_bed(reading, key, &raster));
    *mesh = *raster;
    return OK;
  }
  *mesh = (Mesh){.dim = y ? 2 : 1, .high[1] = 1};
  TRY(read_interval(reading, x, 0));
  return y ? read_interval(reading, y, 1) : OK;
}

static void write_domain(YamlWriter *out, const Case *c, const Key *key, const void *field) {
  (void)field;
  open_group(out, key->name);
  for (int d = 0; d < 2; d++)
    if (d < c->mesh.dim)
      write_list(out, AXIS_NAMES[d], (double[]){c->mesh.low[d], c->mesh.high[d]}, 2);
  close_group(out);
}

static Status count_cells(Reading *reading, const Key *key, double counts[2]) {
  const Mesh *mesh = &reading->c->mesh, *raster;
  const Setting *setting = settings_find(reading->settings, key->name);
  if (!setting) {
    TRY(mesh_of_bed(reading, key, &raster));
    for (int d = 0; d < 2; d++)
      counts[d] = fmax(2, round((mesh->high[d] - mesh->low[d]) / mesh_spacing(raster, d)));
    return OK;
  }
  int count;
  TRY(read_pair(reading, setting, counts, &count));
  if (count > mesh->dim)
    return REFUSE(reading->settings, setting, "takes one number, as the domain has no y");
  if (count == 1) counts[1] = counts[0];
  return OK;
}

static Status read_cells(Reading *reading, const Key *key, void *field) {
  (void)field;
  Mesh *mesh = &reading->c->mesh;
  double counts[2];
  TRY(count_cells(reading, key, counts));
  mesh->cells[1] = 1;
  for (int d = 0; d < 2 && d < mesh->dim; d++) {
    TRY(check_count(reading, key->name, counts[d], 2, INT_MAX, &mesh->cells[d]));
    if (mesh_spacing(mesh, d) <= fmax(round_off(mesh, d), DBL_MIN))
      return REFUSE_KEY(reading->settings, key->name,
                        "the cells are too narrow to tell apart along %s", AXIS_NAMES[d]);
  }
  return OK;
}

static void write_cells(YamlWriter *out, const Case *c, const Key *key, const void *field) {
  (void)field;
  write_list(out, key->name, (double[]){c->mesh.cells[0], c->mesh.cells[1]}, c->mesh.dim);
}

typedef struct {
  char side[32], kind[32], value[32], file[32];
} SideKeys;

static SideKeys keys_of_side(Side side) {
  SideKeys keys;
  snprintf(keys.side, sizeof keys.side, "boundary.%s", side_name(side));
  snprintf(keys.kind, sizeof keys.kind, "boundary.%s.kind", side_name(side));
  snprintf(keys.value, sizeof keys.value, "boundary.%s.value", side_name(side));
  snprintf(keys.file, sizeof keys.file, "boundary.%s.value.file", side_name(side));
  return keys;
}

static bool is_forced(BoundaryKind kind) { return kind >= SURFACE; }

static Status read_forcing(Reading *reading, Side side, const Setting *kind) {
  Settings *settings = reading->settings;
  Case *c = reading->c;
  SideKeys keys = keys_of_side(side);
  TRY(settings_exclude(settings, keys.value, keys.value));
  const Setting *formula = settings_find(settings, keys.value);
  const Setting *file = settings_find(settings, keys.file), *value = formula ? formula : file;
  if (!is_forced(c->mesh.sides[side])) {
    if (!value || (is_option(kind) && !is_option(value))) return OK;
    return REFUSE(settings, value, "only the kinds surface, discharge and wave take a value");
  }
  if (!equation_has_key(c->equation, "bed"))
    return REFUSE(settings, kind, "the equation %s has no '%s' sides", c->equation->name,
                  kind->text);
  if (!value) return REFUSE_KEY(settings, keys.value, "missing: a formula in t, or {file: TABLE}");
  if (formula) return read_formula(reading, formula, "t", &c->forcing[side].formula);
  TRY(read_path(reading, file, &c->forcing[side].path));
  return check_file(reading, file, c->forcing[side].path);
}

static Status read_side(Reading *reading, Side side) {
  Settings *settings = reading->settings;
  SideKeys keys = keys_of_side(side);
  if ((int)side >= 2 * reading->c->mesh.dim) {
    for (const Setting *setting = settings->items; setting < settings->end; setting++)
      if (has_value(setting) && key_is_in(setting->key, keys.side))
        return REFUSE(settings, setting, "there is no such side, as the domain has no y");
    reading->c->mesh.sides[side] = PERIODIC;
    return OK;
  }
  TRY(settings_exclude(settings, keys.side, keys.kind));
  const Setting *kind = settings_find(settings, keys.kind);
  if (!kind) kind = settings_find(settings, keys.side);
  if (!kind) kind = settings_find(settings, "boundary");
  if (!kind) return REFUSE_KEY(settings, keys.side, "missing: periodic, fixed, outflow or wall");
  int index;
  TRY(read_choice(reading, kind, BOUNDARY_KINDS, &index));
  reading->c->mesh.sides[side] = (BoundaryKind)index;
  return read_forcing(reading, side, kind);
}

static Status read_boundary(Reading *reading, const Key *key, void *field) {
  (void)key, (void)field;
  const BoundaryKind *sides = reading->c->mesh.sides;
  for (Side side = 0; side < SIDE_COUNT; side++) TRY(read_side(reading, side));
  for (Side side = 0; side < SIDE_COUNT; side++)
    if (sides[side] != PERIODIC && sides[side ^ 1] == PERIODIC)
      return REFUSE_KEY(reading->settings, keys_of_side(side).side,
                        "the %s side is periodic, so this one must be too", side_name(side ^ 1));
  return OK;
}

static void write_side(YamlWriter *out, const Case *c, Side side) {
  char kind[NAME_SIZE];
  word_at(BOUNDARY_KINDS, c->mesh.sides[side], kind);
  if (!is_forced(c->mesh.sides[side])) {
    write_text(out, side_name(side), kind);
    return;
  }
  open_group(out, side_name(side));
  write_text(out, "kind", kind);
  if (c->forcing[side].formula)
    write_formula(out, "value", formula_text(c->forcing[side].formula));
  else
    write_file_group(out, "value", c->forcing[side].path);
  close_group(out);
}

static void write_boundary(YamlWriter *out, const Case *c, const Key *key, const void *field) {
  (void)field;
  open_group(out, key->name);
  for (int side = 0; side < SIDE_COUNT && side < 2 * c->mesh.dim; side++) write_side(out, c, side);
  close_group(out);
}

static bool is_printable(const char *name) {
  for (const char *c = name; *c; c++)
    if ((unsigned char)*c < ' ' || *c == '\x7F') return false;
  return *name;
}

static Status read_gauge(const Reading *reading, const Setting *setting, Gauge *gauge) {
  const Mesh *mesh = &reading->c->mesh;
  *gauge = (Gauge){member_name(setting), .at[1] = 0.5};
  if (!is_printable(gauge->name))
    return REFUSE(reading->settings, setting, "a gauge needs a name of printable characters");
  int count;
  TRY(read_pair(reading, setting, gauge->at, &count));
  if (count != mesh->dim)
    return REFUSE(reading->settings, setting, "takes %s",
                  mesh->dim == 2 ? "[x, y]" : "one number, as the domain has no y");
  for (int d = 0; d < 2; d++) {
    double inside = fmin(fmax(gauge->at[d], mesh->low[d]), mesh->high[d]);
    if (fabs(inside - gauge->at[d]) > round_off(mesh, d))
      return REFUSE(reading->settings, setting, "%s = %s is outside the domain, from %s to %s",
                    AXIS_NAMES[d], number_format(gauge->at[d]).text,
                    number_format(mesh->low[d]).text, number_format(mesh->high[d]).text);
    gauge->at[d] = inside;
  }
  return OK;
}

static Status read_gauges(Reading *reading, const Key *key, void *field) {
  (void)field;
  const Settings *settings = reading->settings;
  Case *c = reading->c;
  TRY(ALLOCATE(c->gauges, settings->end - settings->items));
  for (const Setting *setting = settings->items; setting < settings->end; setting++)
    if (has_value(setting) && key_is_in(setting->key, key->name))
      TRY(read_gauge(reading, setting, &c->gauges[c->gauge_count++]));
  return OK;
}

static void write_gauges(YamlWriter *out, const Case *c, const Key *key, const void *field) {
  (void)field;
  if (c->gauge_count == 0) return;
  open_group(out, key->name);
  for (int i = 0; i < c->gauge_count; i++)
    write_list(out, c->gauges[i].name, c->gauges[i].at, c->mesh.dim);
  close_group(out);
}

const KeyType DOMAIN_KEY = {"{x: [A, B], y: [C, D]}", MAPPING, false, read_domain, write_domain};
const KeyType CELLS_KEY = {"NX,NY", SCALAR | LIST, false, read_cells, write_cells};
const KeyType BOUNDARY_KEY = {"KIND", SCALAR | MAPPING, false, read_boundary, write_boundary};
const KeyType SIDE_MEMBER = {"KIND", .shapes = SCALAR | MAPPING};
const KeyType SIGNAL_MEMBER = {"FORMULA", .shapes = SCALAR | MAPPING};
const KeyType GAUGES_KEY = {"{NAME: [X, Y], ...}", MAPPING, false, read_gauges, write_gauges};
