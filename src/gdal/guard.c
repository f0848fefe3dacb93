// Keeps GDAL quiet, and to local files. Names are checked before anything is opened; and since many
// formats can name further files, GDAL's ways to the network are shut as well.
#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_minixml.h>
#include <cpl_string.h>
#include <stdio.h>

#include "common/memory.h"
#include "gdal/module.h"

enum { DEEPEST_VRT = 8 };

static const char *const OPTIONS[][2] = {{"CPL_VSIL_CURL_ALLOWED_FILENAME", "none"},
                                         {"CPL_VSIL_CURL_ALLOWED_EXTENSIONS", ".\n"},
                                         {"AWS_NO_SIGN_REQUEST", "YES"},
                                         {"GS_NO_SIGN_REQUEST", "YES"},
                                         {"AZURE_NO_SIGN_REQUEST", "YES"},
                                         {"GDAL_VRT_ENABLE_PYTHON", "NO"},
                                         {"GML_SKIP_RESOLVE_ELEMS", "ALL"},
                                         {"GML_DOWNLOAD_WFS_SCHEMA", "NO"},
                                         {"GDAL_ERROR_ON_LIBJPEG_WARNING", "YES"},
                                         {"CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO"}};

// Those that speak to servers or run programs, besides all that have a prefix for connections.
static const char REMOTE_DRIVERS[] = "HTTP WMS WMTS WCS WFS OAPIF OGCAPI CSW DAAS EEDA EEDAI NGW "
                                     "PLMOSAIC PLSCENES STACIT STACTA GTI GDALG GMLAS ODBC PGeo "
                                     "OGR_OGDI GPSBabel DODS ECW JP2ECW JPIPKAK ADBC";

static _Thread_local struct {
  int depth;
  char **options; // the thread's own, from before
  bool had_network;
  char error[MESSAGE_SIZE / 2], warning[MESSAGE_SIZE / 4];
} state;

const char *gdal_error(void) { return state.error; }
const char *gdal_warning(void) { return state.warning; }

static void keep_first(char *kept, size_t size, const char *message) {
  if (!*kept) snprintf(kept, size, "%.*s", (int)strcspn(message, "\n"), message);
}

static void CPL_STDCALL keep_message(CPLErr level, CPLErrorNum number, const char *message) {
  (void)number;
  if (level == CE_Warning) keep_first(state.warning, sizeof state.warning, message);
  if (level > CE_Warning) keep_first(state.error, sizeof state.error, message);
}

static CPLHTTPResult *refuse_fetch(const char *url, CSLConstList options, GDALProgressFunc progress,
                                   void *progress_data, CPLHTTPFetchWriteFunc write,
                                   void *write_data, void *data) {
  (void)progress, (void)progress_data, (void)write, (void)write_data, (void)data;
  CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
  if (CSLFetchNameValue(options, "CLOSE_PERSISTENT")) return result;
  result->nStatus = 1;
  result->pszErrBuf = CPLStrdup("only local files are read");
  CPLError(CE_Failure, CPLE_AppDefined, "it names the URL %s, but only local files are read", url);
  return result;
}

int guard_enter(void) {
  if (state.depth++ > 0) return 0;
  state.error[0] = state.warning[0] = '\0';
  CPLPushErrorHandler(keep_message);
  CPLHTTPPushFetchCallback(refuse_fetch, NULL);
  state.options = CPLGetThreadLocalConfigOptions();
  for (int n = 0; n < LENGTH(OPTIONS); n++)
    CPLSetThreadLocalConfigOption(OPTIONS[n][0], OPTIONS[n][1]);
  state.had_network = OSRGetPROJEnableNetwork();
  if (state.had_network) OSRSetPROJEnableNetwork(false);
  return 0;
}

void guard_leave(const int *unused) {
  (void)unused;
  if (--state.depth > 0) return;
  if (state.had_network) OSRSetPROJEnableNetwork(true);
  CPLSetThreadLocalConfigOptions((const char *const *)state.options);
  CSLDestroy(state.options);
  CPLHTTPPopFetchCallback();
  CPLPopErrorHandler();
}

static bool is_local_driver(GDALDriverH driver) {
  return word_index(REMOTE_DRIVERS, GDALGetDriverShortName(driver)) < 0 &&
         !GDALGetMetadataItem(driver, GDAL_DMD_CONNECTION_PREFIX, NULL);
}

static Status check_file(const char *top, const char *name, int depth);

static Status check_source(const char *top, const char *vrt, const CPLXMLNode *node, int depth) {
  const char *source = CPLGetXMLValue(node, NULL, "");
  if (is_remote(source) || strchr(source, '<'))
    return FAIL(BAD_INPUT, "%s names %.500s, a URL or a remote path: only local files are read",
                top, source);
  bool is_relative = CPLTestBool(CPLGetXMLValue(node, "relativeToVRT", "0"));
  char *path =
      CPLStrdup(is_relative ? CPLProjectRelativeFilename(CPLGetPath(vrt), source) : source);
  Status status = check_file(top, path, depth + 1);
  CPLFree(path);
  return status;
}

static Status check_nodes(const char *top, const char *vrt, const CPLXMLNode *node, int depth) {
  for (; node; node = node->psNext) {
    if (node->eType == CXT_Text || node->eType == CXT_Comment) continue;
    if (word_index("SourceFilename SourceDataset SrcDataSource DEMPath", node->pszValue) >= 0)
      TRY(check_source(top, vrt, node, depth));
    TRY(check_nodes(top, vrt, node->psChild, depth));
  }
  return OK;
}

// To identify a file, GDAL reads only its first bytes.
static Status check_file(const char *top, const char *name, int depth) {
  GDALDriverH driver = GDALIdentifyDriver(name, NULL);
  if (driver && !is_local_driver(driver))
    return FAIL(BAD_INPUT, "%s is or names a URL of a %s service: only local files are read", top,
                GDALGetDriverShortName(driver));
  if (!driver || !strstr(GDALGetDriverShortName(driver), "VRT")) return OK;
  if (depth == DEEPEST_VRT)
    return FAIL(BAD_INPUT, "%s names itself, or lies more than %d VRT files deep", top,
                DEEPEST_VRT);
  CPLXMLNode *tree = CPLParseXMLFile(name);
  Status status = tree ? check_nodes(top, name, tree, depth)
                       : FAIL(BAD_INPUT, "cannot read %s: %s", top, gdal_error());
  CPLDestroyXMLNode(tree);
  return status;
}

Status open_local(const char *name, unsigned kinds, GDALDatasetH *dataset) {
  TRY(check_is_local(name));
  TRY(check_file(name, name, 0));
  char **drivers = NULL;
  for (int n = 0; n < GDALGetDriverCount(); n++)
    if (is_local_driver(GDALGetDriver(n)))
      drivers = CSLAddString(drivers, GDALGetDriverShortName(GDALGetDriver(n)));
  *dataset =
      GDALOpenEx(name, kinds | GDAL_OF_VERBOSE_ERROR, (const char *const *)drivers, NULL, NULL);
  CSLDestroy(drivers);
  if (*dataset && !*gdal_error()) return OK;
  if (!strstr(gdal_error(), "not recognized"))
    return FAIL(BAD_INPUT, "%s is damaged or cut short: %s", name, gdal_error());
  return FAIL(
      BAD_INPUT,
      "%s is damaged, or in no format of rasters or polygons that GDAL knows. An ESRI ASCII "
      "grid starts with 'ncols', and GeoJSON is plain JSON in UTF-8",
      name);
}
