#include "scratch.h"

#include <hdf5.h>
#include <hdf5_hl.h>

#include "data/raster.h"

// Three columns and two rows of 2 m cells from (10, 20); the south row holds 1, 2, 3.
#define HEADER "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 2\n"
static const double SAMPLE[] = {1, 2, 3, 4.5, 5, 6};
static const Mesh SAMPLE_MESH = {2, {3, 2}, {10, 20}, {16, 24}, .offset = 0.5};
static const RasterFile PLAIN = {"raster", .fill = NAN};

static FileReport report;

static Status sample_all(const RasterFile *file, const Mesh *mesh, double *values) {
  return raster_sample(MPI_COMM_SELF, file, mesh, (int[]){0, 0}, mesh->cells, values,
                       mesh->cells[0], &report);
}

static void expect_the_sample(const RasterFile *file) {
  Mesh mesh = {.offset = 0.5};
  double values[6];
  assert_ok(raster_mesh(file, &mesh));
  assert_int_equal(mesh.dim, 2);
  assert_memory_equal(mesh.cells, SAMPLE_MESH.cells, sizeof mesh.cells);
  assert_memory_equal(mesh.low, SAMPLE_MESH.low, sizeof mesh.low);
  assert_memory_equal(mesh.high, SAMPLE_MESH.high, sizeof mesh.high);
  assert_ok(sample_all(file, &mesh, values));
  assert_memory_equal(values, SAMPLE, sizeof SAMPLE);
}

TEST(ascii_grids_are_read_as_people_save_them) {
  const char *texts[] = {
      HEADER "4.5 5 6\n1 2 3\n",
      HEADER "NODATA_value nan\n4.5\n5 6 1\n\n2\t3",
      "\uFEFFNROWS 2\r\nNCOLS 3\r\nXLLCENTER 11 YLLCENTER 21 DX 2 DY 2\r\n4.5 5 6 1 2 3\r\n",
      "ncols 3\nnrows 2\nxllcorner 0,1E+02\nyllcentre 21\ncellsize ,2E+01\n4,5 5 6\n1 2 3,0\n",
  };
  for (int i = 0; i < LENGTH(texts); i++) {
    write_file("raster", texts[i]);
    expect_the_sample(&PLAIN);
  }
  write_utf16("raster", u"\uFEFF" HEADER "4.5 5 6\n1 2 3\n", false);
  expect_the_sample(&PLAIN);
}

TEST(damaged_ascii_grids_are_refused) {
  const char *mistakes[][2] = {
      {"", "raster is empty"},
      {"II*", "neither an ESRI ASCII grid, HDF5 nor netCDF"},
      {HEADER "4 5 6\n1 2\n", "ends after 5 values, but the header has 3 x 2"},
      {HEADER "4 5 6\n1 2 3\n7\n", "raster:8: '7' follows the 3 x 2 values"},
      {HEADER "4 5 6\n1 x 3\n", "raster:7: 'x' is not a number"},
      {HEADER "4,5,6\n1,2,3\n", "separate values with spaces"},
      {HEADER "ncols 3\n", "raster:6: repeated keyword"},
      {HEADER "nodata_valeu 0\n", "did you mean 'nodata_value'"},
      {HEADER "xllcenter 11\n", "either xllcorner or xllcenter"},
      {"ncols 2.5\n", "needs ncols"},
      {"ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 0\n", "cellsize"},
      {"ncols 3\nnrows 2\nxllcorner nan\nyllcorner 0\ncellsize 1\n", "make no grid"},
  };
  double values[6];
  for (int i = 0; i < LENGTH(mistakes); i++) {
    write_file("raster", mistakes[i][0]);
    assert_fails(sample_all(&PLAIN, &SAMPLE_MESH, values), BAD_INPUT, mistakes[i][1]);
  }
}

TEST(the_raster_must_cover_the_domain) {
  write_file("raster", HEADER "4.5 5 6\n1 2 3\n");
  double values[6];
  Mesh mesh = SAMPLE_MESH;
  mesh.high[1] = 24.5;
  assert_fails(sample_all(&PLAIN, &mesh, values), BAD_INPUT,
               "covers y from 20 to 24, and the domain from 20 to 24.5");
  mesh = (Mesh){2, {3, 2}, {11, 21}, {17, 25}, .offset = 0}; // the raster is a frame of this mesh
  assert_ok(sample_all(&PLAIN, &mesh, values));
  assert_memory_equal(values, SAMPLE, sizeof SAMPLE);
}

TEST(one_row_serves_one_dimension_and_is_held_to_the_edge) {
  const Mesh line = {1, {6, 1}, {10, 0}, {16, 1}, .offset = 0.5};
  const double expected[] = {1, 1.25, 1.75, 2.5, 3.5, 4};
  double values[6];
  write_file("raster", "ncols 3\nnrows 1\nxllcorner 10\nyllcorner 70\ncellsize 2\n1 2 4\n");
  assert_ok(sample_all(&PLAIN, &line, values));
  assert_memory_equal(values, expected, sizeof expected);
  write_file("raster", HEADER "4.5 5 6\n1 2 3\n");
  assert_fails(sample_all(&PLAIN, &line, values), BAD_INPUT, "one row");
}

TEST(missing_cells_matter_only_where_they_are_used) {
  const char *texts[] = {
      HEADER "nodata_value -1\n4.5 5 -1\n1 2 3\n",
      HEADER "4.5 5 -9999\n1 2 3\n",
      HEADER "4.5 5 NaN\n1 2 3\n",
      HEADER "nodata_value -3.4028234663852886e+38\n4.5 5 -3.40282e+38\n1 2 3\n",
  };
  const Mesh west = {2, {2, 2}, {10, 20}, {14, 24}, .offset = 0.5};
  for (int i = 0; i < LENGTH(texts); i++) {
    double values[6];
    write_file("raster", texts[i]);
    assert_fails(sample_all(&PLAIN, &SAMPLE_MESH, values), BAD_INPUT,
                 "row 1, column 3, which the point x = 15, y = 23");
    assert_ok(sample_all(&PLAIN, &west, values));
    assert_close(values[3], 5, 0);
    expect_the_sample(&(RasterFile){"raster", .fill = 6});
  }
}

TEST(undeclared_marks_and_heights_in_feet_are_doubted) {
  const char *cases[][3] = {
      {HEADER "4.5 5 -32768\n1 2 3\n", "", "holds -32768"},
      {HEADER "4.5 5 65535\n1 2 3\n", "", "holds 65535"},
      {HEADER "4.5 5 9999\n1 2 3\n", "", NULL},
      {HEADER "4.5 5 6\n1 2 3\n",
       "PROJCS[\"UTM\",UNIT[\"Meter\",1.0]],VERTCS[\"NAVD\",UNIT[\"Foot\",0.3048]]",
       "its heights in units of 0.3048 m"},
  };
  for (int i = 0; i < LENGTH(cases); i++) {
    double values[6];
    write_file("raster", cases[i][0]);
    write_file("raster.prj", cases[i][1]);
    assert_ok(sample_all(&PLAIN, &SAMPLE_MESH, values));
    assert_int_equal(report.doubt_count, cases[i][2] != NULL);
    if (cases[i][2]) assert_non_null(strstr(report.doubts[0], cases[i][2]));
  }
  assert_int_equal(remove("raster.prj"), 0);
}

static double bilinear(double x, double y) { return 3 + 2 * x - y + 0.5 * x * y; }

// Large enough to be read in several blocks, with a cell size that binary cannot hold.
enum { COLUMNS = 700, ROWS = 450 };

static void write_large_raster(double *values) {
  FILE *file = fopen("raster", "w");
  fprintf(file, "ncols %d\nnrows %d\nxllcenter 0\nyllcenter 0\ncellsize 0.014\n", COLUMNS, ROWS);
  for (int j = ROWS - 1; j >= 0; j--)
    for (int i = 0; i < COLUMNS; i++)
      fprintf(file, "%.17g\n", values[j * COLUMNS + i] = bilinear(0.014 * i, 0.014 * j));
  assert_int_equal(fclose(file), 0);
}

TEST(interpolation_is_bilinear_and_the_same_for_any_split) {
  static double written[COLUMNS * ROWS], whole[COLUMNS * ROWS], pieces[COLUMNS * ROWS];
  write_large_raster(written);
  Mesh mesh = {.offset = 0.5};
  assert_ok(raster_mesh(&PLAIN, &mesh));
  assert_ok(sample_all(&PLAIN, &mesh, whole));
  assert_true(memcmp((char *)whole, (char *)written, sizeof whole) == 0);

  mesh = (Mesh){2, {31, 997}, {0.1, 0}, {9.7, 6.2}, .offset = 0.25};
  assert_ok(sample_all(&PLAIN, &mesh, whole));
  for (int piece = 0; piece < 4; piece++) {
    int start[] = {piece % 2 ? 10 : 0, piece / 2 ? 600 : 0};
    int size[] = {piece % 2 ? 21 : 10, piece / 2 ? 397 : 600};
    assert_ok(raster_sample(MPI_COMM_SELF, &PLAIN, &mesh, start, size,
                            pieces + start[1] * 31 + start[0], 31, &report));
  }
  for (int n = 0; n < 31 * 997; n++) {
    double x = mesh_point(&mesh, 0, n % 31), y = mesh_point(&mesh, 1, n / 31);
    assert_close(whole[n], bilinear(x, y), 1e-12);
    assert_close(pieces[n], whole[n], 0);
  }
}

// The mean of a bilinear function over whole cells of the raster is its value at their middle.
TEST(a_mean_keeps_the_volume_and_is_the_same_for_any_split) {
  static double written[COLUMNS * ROWS], whole[70 * 9], piece[70 * 9];
  write_large_raster(written);
  const RasterFile file = {"raster", .fill = NAN, .resampling = MEAN};
  Mesh mesh = {.offset = 0.5};
  assert_ok(raster_mesh(&file, &mesh));
  mesh.cells[0] = 70, mesh.cells[1] = 9;
  assert_ok(sample_all(&file, &mesh, whole));
  for (int n = 0; n < 70 * 9; n++)
    assert_close(whole[n], bilinear(mesh_point(&mesh, 0, n % 70), mesh_point(&mesh, 1, n / 70)),
                 1e-12);
  mesh.cells[0] = 33, mesh.cells[1] = 19;
  assert_ok(sample_all(&file, &mesh, whole));
  assert_ok(raster_sample(MPI_COMM_SELF, &file, &mesh, (int[]){5, 7}, (int[]){20, 11}, piece, 20,
                          &report));
  double sum = 0;
  for (int n = 0; n < 33 * 19; n++) sum += whole[n];
  assert_close(sum / (33 * 19), bilinear(0.007 * (COLUMNS - 1), 0.007 * (ROWS - 1)), 1e-12);
  for (int n = 0; n < 20 * 11; n++)
    assert_close(piece[n], whole[(7 + n / 20) * 33 + 5 + n % 20], 0);
}

TEST(the_nearest_cell_is_scaled_and_missing_cells_may_be_kept) {
  write_file("raster", HEADER "4.5 5 -9999\n1 2 3\n");
  const Mesh fine = {2, {6, 2}, {10, 20}, {16, 24}, .offset = 0.5};
  const double expected[] = {2, 2, 4, 4, 6, 6, 9, 9, 10, 10, 7, 7};
  RasterFile file = {"raster", .fill = 7, .scale = 2, .resampling = NEAREST};
  double values[12];
  assert_ok(sample_all(&file, &fine, values));
  assert_memory_equal(values, expected, sizeof expected);
  assert_non_null(strstr(report.understood, "values from 2 to 10, scaled by 2; 1 cells missing"));
  file = (RasterFile){"raster", .fill = NAN, .keeps_missing = true};
  assert_ok(sample_all(&file, &SAMPLE_MESH, values));
  assert_true(values[4] == 5 && isnan(values[5]));
}

TEST(a_prj_file_in_degrees_is_refused_with_the_zone) {
  write_file("raster", HEADER "4.5 5 6\n1 2 3\n");
  write_file("raster.prj", LONGITUDE_LATITUDE);
  Mesh mesh;
  assert_fails(raster_mesh(&PLAIN, &mesh), BAD_INPUT, "zone 33N, 'crs: EPSG:32633'");
  expect_the_sample(&(RasterFile){"raster", .fill = NAN, .ignores_crs = true});
  write_file("raster.prj", "PROJCS[\"a\",GEOGCS[\"b\",UNIT[\"degree\",0.017]],UNIT[\"km\",1000]]");
  assert_fails(raster_mesh(&PLAIN, &mesh), BAD_INPUT, "in units of 1000 m");
  assert_int_equal(remove("raster.prj"), 0);
}

TEST(a_table_is_told_from_a_raster_or_polygons) {
  const char *spatial[] = {HEADER, " {\"type\": 1}", "<VRTDataset>", "WKT\n\"POLYGON ((", "CDF\1"};
  for (int i = 0; i < LENGTH(spatial); i++) {
    write_file("raster", spatial[i]);
    assert_true(is_spatial_file("raster"));
  }
  write_bytes("raster", "II*\0", 4);
  assert_true(is_spatial_file("raster"));
  write_utf16("raster", u"\uFEFFtime\train\r\n0\t1\r\n", false);
  assert_false(is_spatial_file("raster"));
  write_file("raster", "0 1\n1 2\n");
  assert_false(is_spatial_file("raster"));
}

static hid_t create_hdf5(const double x[3], const double *y) {
  hid_t file = H5Fcreate("raster", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  assert_true(H5LTmake_dataset_double(file, "x", 1, (hsize_t[]){3}, x) >= 0);
  if (y) assert_true(H5LTmake_dataset_double(file, "y", 1, (hsize_t[]){2}, y) >= 0);
  return file;
}

TEST(a_frame_serves_as_a_raster) {
  hid_t file = create_hdf5((double[]){11, 13, 15}, (double[]){21, 23});
  H5LTmake_dataset_double(file, "bed", 2, (hsize_t[]){2, 3}, SAMPLE);
  H5LTmake_dataset_double(file, "h", 2, (hsize_t[]){2, 3}, (double[6]){0});
  H5Fclose(file);
  expect_the_sample(&(RasterFile){"raster", "bed", .fill = NAN});
  expect_the_sample(&(RasterFile){"raster", NULL, NAN, .usual_dataset = "bed"});
  Mesh mesh;
  assert_fails(raster_mesh(&PLAIN, &mesh), BAD_INPUT, "pick one of bed, h");
  assert_fails(raster_mesh(&(RasterFile){"raster", "z", NAN, .usual_dataset = "bed"}, &mesh),
               BAD_INPUT, "no dataset z of 2 x 3 numbers, as [y, x]; it has bed, h");

  file = create_hdf5((double[]){11, 13, 15}, NULL);
  H5LTmake_dataset_double(file, "bed", 1, (hsize_t[]){3}, SAMPLE);
  H5Fclose(file);
  double values[3];
  mesh.offset = 0.5;
  assert_ok(raster_mesh(&PLAIN, &mesh));
  assert_int_equal(mesh.dim, 1);
  assert_ok(sample_all(&PLAIN, &mesh, values));
  assert_memory_equal(values, SAMPLE, sizeof values);
}

TEST(packed_integers_with_descending_coordinates_are_unpacked) {
  hid_t file = create_hdf5((double[]){15, 13, 11}, (double[]){23, 21});
  H5LTmake_dataset_short(file, "Band1", 2, (hsize_t[]){2, 3}, (short[]){-99, 8, 7, 4, 2, 0});
  H5LTset_attribute_short(file, "Band1", "_FillValue", &(short){-99}, 1);
  H5LTset_attribute_float(file, "Band1", "scale_factor", &(float){0.5F}, 1);
  H5LTset_attribute_double(file, "Band1", "add_offset", &(double){1}, 1);
  H5Fclose(file);
  expect_the_sample(&(RasterFile){"raster", .fill = 6});
}

static herr_t count_error(hid_t stack, void *count) {
  (void)stack;
  return ++*(int *)count;
}

TEST(bad_hdf5_is_refused_without_disturbing_the_host) {
  hid_t file = create_hdf5((double[]){11, 12, 15}, NULL);
  H5LTmake_dataset_double(file, "bed", 1, (hsize_t[]){3}, SAMPLE);
  H5Fclose(file);
  int count = 0;
  H5Eset_auto2(H5E_DEFAULT, count_error, &count);
  Mesh mesh;
  assert_fails(raster_mesh(&PLAIN, &mesh), BAD_INPUT, "'x' is not evenly spaced");
  assert_int_equal(truncate("raster", 600), 0);
  assert_fails(raster_mesh(&PLAIN, &mesh), BAD_INPUT, "cut short");
  assert_int_equal(count, 0);
  assert_int_equal(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_ALL), 0);
  H5Fclose(H5I_INVALID_HID);
  assert_int_equal(count, 1);
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(ascii_grids_are_read_as_people_save_them),
      cmocka_unit_test(damaged_ascii_grids_are_refused),
      cmocka_unit_test(the_raster_must_cover_the_domain),
      cmocka_unit_test(one_row_serves_one_dimension_and_is_held_to_the_edge),
      cmocka_unit_test(missing_cells_matter_only_where_they_are_used),
      cmocka_unit_test(undeclared_marks_and_heights_in_feet_are_doubted),
      cmocka_unit_test(interpolation_is_bilinear_and_the_same_for_any_split),
      cmocka_unit_test(a_mean_keeps_the_volume_and_is_the_same_for_any_split),
      cmocka_unit_test(the_nearest_cell_is_scaled_and_missing_cells_may_be_kept),
      cmocka_unit_test(a_prj_file_in_degrees_is_refused_with_the_zone),
      cmocka_unit_test(a_table_is_told_from_a_raster_or_polygons),
      cmocka_unit_test(a_frame_serves_as_a_raster),
      cmocka_unit_test(packed_integers_with_descending_coordinates_are_unpacked),
      cmocka_unit_test(bad_hdf5_is_refused_without_disturbing_the_host),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
