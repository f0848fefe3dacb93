// The module's entry, and its way back to the program.
#include "gdal/module.h"

#include "common/format.h"

const GdalHost *host;

void set_failure_message(const char *format, ...) {
  char text[MESSAGE_SIZE];
  FORMAT_ARGUMENTS(text, format);
  host->set_failure_message("%s", text);
}

__attribute__((visibility("default"))) GdalEntry kinflux_gdal;

const Gdal *kinflux_gdal(const GdalHost *program) {
  static const Gdal gdal = {&GDAL_FORMAT, parse_crs,  compare_crs, transform_points,
                            warp_image,   create_map, write_rows,  close_map};
  if (strcmp(program->version, KINFLUX_VERSION) != 0) return NULL;
  host = program;
  GUARDED;
  GDALAllRegister();
  return &gdal;
}
