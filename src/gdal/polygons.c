// Polygons as a raster of the mesh's cells. A cell has the value of the last that holds its point.
#include <gdal_alg.h>
#include <ogr_api.h>

#include "common/memory.h"
#include "data/number.h"
#include "gdal/module.h"

typedef struct {
  OGRGeometryH geometry;
  double value;
} Shape;

typedef struct {
  const char *path;
  Affine affine;
  Shape *shapes;
  int count, capacity;
} Polygons;

// GDAL is given only the shapes that can reach these rows.
static Status burn_window(void *opened, Window window, double *values) {
  GUARDED;
  const Polygons *polygons = opened;
  for (size_t n = 0; n < window_cells(window); n++) values[n] = NAN;
  Image image = {"",
                 affine_of_window(polygons->affine, window),
                 {window.size[0], window.size[1]},
                 values,
                 window.size[0]};
  double north = image.affine.t[3], south = affine_point(image.affine, 1, 0, window.size[1]);
  OGRGeometryH *geometries = NULL;
  double *burnt = NULL;
  int count = 0;
  Status status = ALLOCATE(geometries, polygons->count);
  if (status == OK) status = ALLOCATE(burnt, polygons->count);
  for (int n = 0; status == OK && n < polygons->count; n++) {
    OGREnvelope box;
    OGR_G_GetEnvelope(polygons->shapes[n].geometry, &box);
    if (box.MinY > north || box.MaxY < south) continue;
    geometries[count] = polygons->shapes[n].geometry;
    burnt[count++] = polygons->shapes[n].value;
  }
  GDALDatasetH dataset = count > 0 ? dataset_of_image(&image) : NULL;
  if (count > 0 &&
      (!dataset || GDALRasterizeGeometries(dataset, 1, (int[]){1}, count, geometries, NULL, NULL,
                                           burnt, NULL, NULL, NULL) != CE_None))
    status = FAIL(BAD_INPUT, "%s: %s", polygons->path, gdal_error());
  if (dataset) GDALClose(dataset);
  free(geometries);
  free(burnt);
  return status;
}

static void close_polygons(void *opened) {
  Polygons *polygons = opened;
  for (int n = 0; n < polygons->count; n++) OGR_G_DestroyGeometry(polygons->shapes[n].geometry);
  free(polygons->shapes);
  free(polygons);
}

static const RasterFormat POLYGONS = {.read = burn_window, .close = close_polygons};

static Status choose_layer(GDALDatasetH dataset, const RasterFile *file, OGRLayerH *layer) {
  const char *wanted = file->dataset ? file->dataset : file->usual_dataset;
  char names[MESSAGE_SIZE / 2] = "";
  OGRLayerH only = NULL;
  int count = 0;
  for (int n = 0; n < GDALDatasetGetLayerCount(dataset); n++) {
    *layer = GDALDatasetGetLayer(dataset, n);
    if (!*layer || OGR_L_GetGeomType(*layer) == wkbNone) continue;
    if (wanted && !strcmp(wanted, OGR_L_GetName(*layer))) return OK;
    append_word(names, sizeof names, OGR_L_GetName(*layer));
    only = *layer;
    count++;
  }
  *layer = only;
  if (count == 0)
    return FAIL(BAD_INPUT,
                "%s is a table, but this value varies in space: give a raster or polygons",
                file->path);
  if (count == 1 && !file->dataset) return OK;
  return FAIL(BAD_INPUT, "%s has the layer%s %s: pick one with 'dataset'", file->path,
              count == 1 ? "" : "s", names);
}

static Status choose_field(OGRLayerH layer, const RasterFile *file, int *field) {
  OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
  *field = file->attribute ? OGR_FD_GetFieldIndex(fields, file->attribute) : -1;
  if (!file->attribute || *field >= 0) return OK;
  char names[MESSAGE_SIZE / 2] = "";
  for (int n = 0; n < OGR_FD_GetFieldCount(fields); n++)
    append_word(names, sizeof names, OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, n)));
  return FAIL(BAD_INPUT, "%s has no attribute '%s': it has %s", file->path, file->attribute,
              *names ? names : "none");
}

static Status value_of(const RasterFile *file, OGRFeatureH feature, long number, int field,
                       double *value) {
  *value = 1;
  if (field < 0) return OK;
  const char *text = OGR_F_GetFieldAsString(feature, field);
  *value = OGR_F_GetFieldAsDouble(feature, field);
  bool is_real = OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, field)) == OFTReal;
  if (*text && (is_real ? isfinite(*value) : number_parse(text, value))) return OK;
  return FAIL(BAD_INPUT, "%s: feature %ld has '%.100s' for '%s', which is not a number", file->path,
              number, text, file->attribute);
}

// The parts of a multipolygon are kept apart, since GDAL would leave out where they overlap.
static Status add_parts(Polygons *polygons, OGRGeometryH geometry, double value) {
  OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
  for (int n = 0;
       OGR_GT_IsSubClassOf(type, wkbGeometryCollection) && n < OGR_G_GetGeometryCount(geometry);
       n++)
    TRY(add_parts(polygons, OGR_G_GetGeometryRef(geometry, n), value));
  if (!OGR_GT_IsSubClassOf(type, wkbCurvePolygon) || OGR_G_IsEmpty(geometry)) return OK;
  TRY(GROW(polygons->shapes, polygons->count, polygons->capacity));
  OGRGeometryH copy = OGR_G_GetLinearGeometry(geometry, 0, NULL);
  if (!copy) return OUT_OF_MEMORY;
  OGR_G_AssignSpatialReference(copy, NULL);
  OGR_G_FlattenTo2D(copy);
  polygons->shapes[polygons->count++] = (Shape){copy, value};
  return OK;
}

static Status read_features(OGRLayerH layer, Raster *raster, Polygons *polygons) {
  const RasterFile *file = raster->file;
  int field;
  TRY(choose_field(layer, file, &field));
  long count = 0, others = 0;
  for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer));) {
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
    int before = polygons->count;
    double value;
    Status status = value_of(file, feature, ++count, field, &value);
    if (status == OK && geometry) status = add_parts(polygons, geometry, value);
    others += polygons->count == before;
    OGR_F_Destroy(feature);
    TRY(status);
  }
  if (*gdal_error())
    return FAIL(BAD_INPUT, "%s is damaged or cut short: %s", file->path, gdal_error());
  if (polygons->count == 0)
    return FAIL(BAD_INPUT,
                "%s has no polygons among its %ld features: give lines and points a buffer",
                file->path, count);
  if (others > 0)
    report_doubt(raster->report, "%s: %ld of its %ld features are not polygons, and are left out",
                 file->path, others, count);
  report_append(raster->report, "%d polygons", polygons->count);
  if (field >= 0) report_append(raster->report, " with the attribute '%s'", file->attribute);
  return OK;
}

static OGREnvelope extent_of(const Polygons *polygons) {
  OGREnvelope all = {INFINITY, -INFINITY, INFINITY, -INFINITY}, one;
  for (int n = 0; n < polygons->count; n++) {
    OGR_G_GetEnvelope(polygons->shapes[n].geometry, &one);
    all = (OGREnvelope){fmin(all.MinX, one.MinX), fmax(all.MaxX, one.MaxX),
                        fmin(all.MinY, one.MinY), fmax(all.MaxY, one.MaxY)};
  }
  return all;
}

static Status project(const Polygons *polygons, OGRSpatialReferenceH from, const char *crs) {
  OGRSpatialReferenceH to = reference_of(crs);
  OGRCoordinateTransformationH transformation =
      to ? OCTNewCoordinateTransformation(from, to) : NULL;
  bool done = transformation;
  for (int n = 0; done && n < polygons->count; n++)
    done = OGR_G_Transform(polygons->shapes[n].geometry, transformation) == OGRERR_NONE;
  OCTDestroyCoordinateTransformation(transformation);
  if (to) OSRRelease(to);
  return done ? OK : FAIL(BAD_INPUT, "%s cannot be projected: %s", polygons->path, gdal_error());
}

// GeoJSON is in degrees unless it says otherwise, but is often written in local coordinates. Those
// show by lying off the globe, or on a domain that has no system.
static Status place(OGRLayerH layer, bool is_json, Raster *raster, const Polygons *polygons) {
  const RasterFile *file = raster->file;
  const Mesh *mesh = raster->mesh;
  OGRSpatialReferenceH reference = file->ignores_crs ? NULL : OGR_L_GetSpatialRef(layer);
  const char *name = reference ? OSRGetName(reference) : NULL;
  OGREnvelope box = extent_of(polygons);
  if (!reference || (name && after_name(name, "undefined"))) return OK;
  bool is_off_globe = box.MinX < -360 || box.MaxX > 360 || box.MinY < -90 || box.MaxY > 90;
  bool meets_domain = box.MinX < mesh->high[0] && box.MaxX > mesh->low[0] &&
                      box.MinY < mesh->high[1] && box.MaxY > mesh->low[1];
  if (is_json && OSRIsGeographic(reference) && (is_off_globe || (!file->crs && meets_domain))) {
    report_append(raster->report, ", taken to be in the domain's coordinates");
    return OK;
  }
  Crs own;
  TRY(crs_of_reference(reference, &own));
  report_append(raster->report, " in %s", name ? name : "an unnamed system");
  if (!file->crs && (OSRIsGeographic(reference) || OSRGetLinearUnits(reference, NULL) != 1))
    return host->refuse_units(file->path, own.wkt, (box.MinX + box.MaxX) / 2,
                              (box.MinY + box.MaxY) / 2);
  bool same = true;
  if (file->crs) TRY(compare_crs(own.wkt, file->crs, &same));
  if (!same) report_append(raster->report, ", projected");
  return same ? OK : project(polygons, reference, file->crs);
}

Status open_polygons(GDALDatasetH dataset, Raster *raster) {
  const RasterFile *file = raster->file;
  OGRLayerH layer;
  Polygons *polygons;
  TRY(choose_layer(dataset, file, &layer));
  raster->is_polygons = true;
  if (!raster->mesh) return OK;
  if (raster->mesh->dim == 1)
    return FAIL(BAD_INPUT, "%s holds polygons, but the domain has no y", file->path);
  if (file->resampling == MEAN)
    return FAIL(BAD_INPUT, "%s holds polygons: 'resample' is for rasters", file->path);
  TRY(ALLOCATE(polygons, 1));
  raster->format = &POLYGONS;
  raster->reader = polygons;
  raster->grid = grid_of_mesh(raster->mesh);
  *polygons = (Polygons){file->path, .affine = affine_of_grid(&raster->grid)};
  TRY(read_features(layer, raster, polygons));
  bool is_json = strstr(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), "JSON");
  TRY(place(layer, is_json, raster, polygons));
  OGREnvelope box = extent_of(polygons);
  report_append(raster->report, ", over x = %.10g to %.10g, y = %.10g to %.10g", box.MinX, box.MaxX,
                box.MinY, box.MaxY);
  return OK;
}
