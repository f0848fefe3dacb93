// Flood maps: the greatest depth and speed so far, and when the water arrived.
#include "water/maps.h"
#include "common/notice.h"
#include "data/gdal.h"
#include "data/map_file.h"
#include "equations/terrain.h"
#include "output/record.h"
#include "storage/files.h"

static bool wanted(const Case *c) { return CASE_GET(bool, c, "maps"); }
static int components(UNUSED const Case *c) { return MAP_COUNT; }

static void start(const Solver *s, const Field *maps) {
  const double rise = CASE_GET(double, &s->c, "arrival_depth");
  FOR_CELLS (i, j, maps) {
    double first[] = {[ARRIVAL_TIME] = NAN, [ARRIVAL_DEPTH] = *field_at(&s->state, 0, i, j) + rise};
    field_set(maps, i, j, first);
  }
  solid_blank(&s->solid, maps);
}

static void update(const Solver *s, const Field *maps) {
  static UpdateMaps *const by_set[] = BY_SET(update_maps);
  by_set[solver_instruction_set(s)](s, maps);
}

static int checkpoint_layers(const Record *record, const Field *maps, Layer *layers) {
  static const char *const names[] = {"max_h", "max_speed", "arrival_time", "arrival_h"};
  for (int n = 0; n < MAP_COUNT; n++) layers[n] = solver_layer(record->solver, names[n], maps, n);
  return MAP_COUNT;
}

static int frame_layers(const Record *record, const Field *maps, Layer *layers) {
  return min_int(checkpoint_layers(record, maps, layers), SHOWN_MAPS);
}

static const char GEOTIFFS[] =
    "maps/max_h.tif maps/max_speed.tif maps/arrival_time.tif maps/max_surface.tif";
enum { MAX_SURFACE = SHOWN_MAPS };

// Ground that was never wet has no surface.
static double map_value(const Solver *s, const Field *maps, int n, int i, int j) {
  if (n != MAX_SURFACE) return *field_at(maps, n, i, j);
  double depth = *field_at(maps, MAX_DEPTH, i, j);
  return depth > dry_depth(&s->method.physics) ? depth + solver_datum(s, i, j) : NAN;
}

static Status write_geotiffs(const Solver *s, const Field *maps) {
  static const char *const units[] = {"m", "m/s", "s", "m"};
  const Gdal *gdal;
  if (s->c.mesh.dim == 1) return OK;
  if (ON_FIRST_RANK(s->grid.comm, gdal_load("writing the maps as GeoTIFF", &gdal)) != OK) {
    notice("%s. The frames hold the maps all the same.", failure_message());
    return OK;
  }
  TRY(ON_FIRST_RANK(s->grid.comm, make_folder(path_in(s->c.output, "maps").text)));
  const Field *map = solver_scratch(s);
  for (int n = 0; n <= MAX_SURFACE; n++) {
    char name[NAME_SIZE];
    Path path = path_in(s->c.output, word_at(GEOTIFFS, n, name));
    FOR_CELLS (i, j, maps) *field_at(map, 0, i, j) = map_value(s, maps, n, i, j);
    TRY(map_write(s->grid.comm, &(MapFile){path.text, s->c.crs.wkt, units[n]}, &s->c.mesh,
                  s->grid.start, map, 0));
  }
  return OK;
}

static const Key KEYS[] = {
    {"maps", &BOOLEAN_KEY, "shallow water: map the greatest depth and speed, and the arrival time",
     .role = RUN, .fallback = "false", .before = "gauges"},
    {"arrival_depth", &NUMBER_KEY, "shallow water: the depth that counts as arrival", .role = RUN,
     .fallback = "0.01", ABOVE(0), .before = "gauges"},
    {0}};

const Recorder FLOOD_MAPS = {{"maps", KEYS, wanted, components},
                             .start = start,
                             .update = update,
                             .frame_layers = frame_layers,
                             .checkpoint_layers = checkpoint_layers,
                             .finish = write_geotiffs,
                             .files = GEOTIFFS};
