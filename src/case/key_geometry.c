// The keys that place things: domain, cells and gauges.
#include <float.h>
#include <math.h>
#include <string.h>

#include "case/reading.h"
#include "common/memory.h"
#include "data/number.h"
#include "data/words.h"

static const char *const AXIS_NAMES[] = {"x", "y"};

static double round_off(const Mesh *mesh, int d) {
  return 4 * DBL_EPSILON * fmax(fabs(mesh->low[d]), fabs(mesh->high[d]));
}

// The raster of the first aux field stands in for a key that the case leaves out.
static Status mesh_of_raster(Reading *reading, const Key *missing, const Mesh **mesh) {
  Mesh *found = &reading->surroundings->raster;
  const char *key = reading->c->equation->aux[0].key;
  RasterFile file;
  TRY(read_terrain_file(reading, &file));
  if (file.path && reading->opens_files && raster_mesh(&file, found) != OK)
    return REFUSE_KEY(reading->settings, member_key(key, "file").text, "%s", failure_message());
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

static Status read_domain(Reading *reading, const Key *key, UNUSED void *field) {
  Mesh *mesh = &reading->c->mesh;
  const Setting *x = settings_find(reading->settings, "domain.x");
  const Setting *y = settings_find(reading->settings, "domain.y");
  if (!x && y) return REFUSE_KEY(reading->settings, "domain.x", "missing");
  if (!x) {
    const Mesh *raster;
    TRY(mesh_of_raster(reading, key, &raster));
    *mesh = *raster;
    return OK;
  }
  *mesh = (Mesh){.dim = y ? 2 : 1, .high[1] = 1};
  TRY(read_interval(reading, x, 0));
  return y ? read_interval(reading, y, 1) : OK;
}

static void write_domain(YamlWriter *out, const Case *c, const Key *key, UNUSED const void *field) {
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
    TRY(mesh_of_raster(reading, key, &raster));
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

static Status read_cells(Reading *reading, const Key *key, UNUSED void *field) {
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

static void write_cells(YamlWriter *out, const Case *c, const Key *key, UNUSED const void *field) {
  write_list(out, key->name, (double[]){c->mesh.cells[0], c->mesh.cells[1]}, c->mesh.dim);
}

Status read_point(const Reading *reading, const Setting *setting, double at[2]) {
  const Mesh *mesh = &reading->c->mesh;
  int count;
  at[1] = 0.5;
  TRY(read_pair(reading, setting, at, &count));
  if (count != mesh->dim)
    return REFUSE(reading->settings, setting, "takes %s",
                  mesh->dim == 2 ? "[x, y]" : "one number, as the domain has no y");
  for (int d = 0; d < 2; d++) {
    double inside = fmin(fmax(at[d], mesh->low[d]), mesh->high[d]);
    if (fabs(inside - at[d]) > round_off(mesh, d))
      return REFUSE(reading->settings, setting, "%s = %s is outside the domain, from %s to %s",
                    AXIS_NAMES[d], number_format(at[d]).text, number_format(mesh->low[d]).text,
                    number_format(mesh->high[d]).text);
    at[d] = inside;
  }
  return OK;
}

static Status read_gauge(const Reading *reading, const char *key, void *entry) {
  Gauge *gauge = entry;
  gauge->name = entry_name(key);
  reading->c->gauge_count++;
  TRY(check_entry_name(reading, key));
  return read_point(reading, settings_find(reading->settings, key), gauge->at);
}

static Status read_gauges(Reading *reading, const Key *key, UNUSED void *field) {
  return read_entries(reading, key->name, read_gauge, sizeof(Gauge), &reading->c->gauges);
}

static void write_gauges(YamlWriter *out, const Case *c, const Key *key, UNUSED const void *field) {
  if (c->gauge_count == 0) return;
  open_group(out, key->name);
  for (int i = 0; i < c->gauge_count; i++)
    write_list(out, c->gauges[i].name, c->gauges[i].at, c->mesh.dim);
  close_group(out);
}

static const Key AXES[] = {
    {"x", &PAIR_MEMBER, .help = "the west and east edges"},
    {"y", &PAIR_MEMBER, .help = "the south and north edges; leave out for one dimension"},
    {0}};
static const Key GAUGES[] = {{"NAME", &PAIR_MEMBER, .help = "x and y; in one dimension, x"}, {0}};

const KeyType DOMAIN_KEY = {
    "{x: [A, B], y: [C, D]}", MAPPING, false, read_domain, write_domain, AXES};
const KeyType CELLS_KEY = {"NX,NY", SCALAR | LIST, false, read_cells, write_cells, NULL};
const KeyType GAUGES_KEY = {"{NAME: [X, Y], ...}", MAPPING,      false,
                            read_gauges,           write_gauges, GAUGES};
