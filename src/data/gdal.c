#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for dladdr
#include "data/gdal.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

// The module's path from the folder of the library. A build without GDAL has none.
#ifndef GDAL_MODULE
#define GDAL_MODULE ""
#endif

static void *open_module(void) {
  static const char in_library = 0;
  Dl_info library;
  char own[PATH_MAX] = "", path[2 * PATH_MAX];
  if (!dladdr(&in_library, &library) || !realpath(library.dli_fname, own)) own[0] = '\0';
  snprintf(path, sizeof path, "%.*s" GDAL_MODULE, (int)(base_name(own) - own), own);
  return dlopen(path, RTLD_NOW | RTLD_LOCAL);
}

Status gdal_load(const char *need, const Gdal **gdal) {
  static const GdalHost host = {KINFLUX_VERSION, set_failure_message, crs_refuse_units};
  static const Gdal *loaded;
  if (sizeof GDAL_MODULE == 1)
    return FAIL(BAD_INPUT,
                "%s needs GDAL, and this kinflux was built without it: install libgdal-dev and "
                "build again",
                need);
  if (!loaded) {
    void *module = open_module();
    GdalEntry *entry = module ? (GdalEntry *)dlsym(module, GDAL_ENTRY) : NULL;
    if (!entry)
      return FAIL(BAD_INPUT, "%s needs GDAL, which cannot be loaded: %s", need, dlerror());
    loaded = entry(&host);
    if (!loaded) return FAIL(BAD_INPUT, "%s needs GDAL, whose module is of another release", need);
  }
  *gdal = loaded;
  return OK;
}
