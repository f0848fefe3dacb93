#include "scratch.h"

#include "data/number.h"
#include "data/table.h"

static FileReport report;

static Status read_as(TableFile file, const char *text, Table *table) {
  if (text) write_file("table.txt", text);
  if (!file.path) file.path = "table.txt";
  return table_read(MPI_COMM_SELF, &file, table, &report);
}

static Status read_text(const char *text, Table *table) {
  return read_as((TableFile){0}, text, table);
}

static Date date_of(const char *text) {
  Date date;
  if (!date_parse_iso(text, &date)) fail_msg("%s is no date", text);
  return date;
}

static void expect_doubt(const char *text, const char *words) {
  for (int n = 0; n < report.doubt_count; n++)
    if (strstr(report.doubts[n], words)) return;
  fail_msg("%s\nraises no doubt with \"%s\"", text, words);
}

// Ten minutes, then fifty, with no doubt.
static void expect_an_hour(TableFile file, const char *text) {
  const double times[] = {0, 600, 3600}, values[] = {0.5, -1.25, 12};
  Table table;
  if (read_as(file, text, &table) != OK) fail_msg("%s\n%s", text, failure_message());
  if (report.doubt_count) fail_msg("%s\n%s", text, report.doubts[0]);
  for (int n = 0; n < 3; n++)
    if (table.count != 3 || fabs(table.times[n] - times[n]) > 1e-9 || table.values[n] != values[n])
      fail_msg("%s\nis read as %s", text, report.understood);
  table_free(&table);
}

static void expect_the_sample(const char *description) {
  const double times[] = {0, 0.5, 2}, values[] = {1, -1.25, 3};
  Table table;
  if (read_text(NULL, &table) != OK) fail_msg("%s\n%s", description, failure_message());
  assert_int_equal(table.count, 3);
  assert_memory_equal(table.times, times, sizeof times);
  assert_memory_equal(table.values, values, sizeof values);
  table_free(&table);
}

TEST(tables_are_read_as_people_save_them) {
  const char *texts[] = {
      "0 1\n0.5 -1.25\n2 3\n",
      "  0\t\t1\r\n.5  \t -125E-2\r\n2. +3\r\n\r\n\x1A",
      "0,1\r0.5,-1.25\r2,3",
      "\uFEFF0, 1\n0.5, -1.25\n2, 3\n",
      "sep=;\nZeit;H\xF6he\n0;1\n0,5;-1,25\n;\n2;3\n",
      "0 1\n0,5 -1,25\n2 3\n",
      "\"t\",\"level\"\n\"0\",\"1\"\n\"0,5\",\"-1,25\"\n\"2\",\"3\"\n",
      "2024 survey of the bay\n3\n\ntime (s)   level (m)\n0 1\n0.5 -1.25\n2 3\nEnd of data\n",
      "# made up\n0 1 # calm\n% gap\n0.5 \u22121.25\n2 3\n",
      "level,time\n1,0\n-1.25,0.5\n3,2\n",
      ",time,level\n0,0,1\n1,0.5,-1.25\n2,2,3\n",
      "Station 5\n0 1\n0.5\t-1.25\n2 3\nTotal 2.75\n",
      "t,a,b\n0,1,7\n0.5,-1.25,\n2,3,peak\n",
      "0.0D+00 1.0D+00\n5.0D-01 -1.25D+00\n2.0D+00 3.0D+00\n",
  };
  for (int i = 0; i < LENGTH(texts); i++) {
    write_file("table.txt", texts[i]);
    expect_the_sample(texts[i]);
  }
  for (int big_endian = 0; big_endian < 2; big_endian++) {
    write_utf16("table.txt", u"\uFEFFt\tη\r\n0\t1\r\n0.5\t-1.25\r\n2\t3\r\n", big_endian);
    expect_the_sample("UTF-16");
    write_utf16("table.txt", u"0 1\n0.5 -1.25\n2 3", big_endian);
    expect_the_sample("UTF-16 without a byte-order mark");
  }
}

TEST(damage_and_doubt_are_refused) {
  const char *mistakes[][2] = {
      {"", "two rows"},
      {"PK\3\4", "save the table as CSV"},
      {"\xD0\xCF\x11\xE0", "save the table as CSV"},
      {"time\n0\n1\n", "two rows"},
      {"00:00 1\n00:10 2\n", "time in seconds"},
      {"0 1\n1 2\n1 3\n", "table.txt:3: the times must increase"},
      {"0 1\n1\n2 3\n", "table.txt:2: the value is missing"},
      {"0,\n1,2\n2,3\n", "table.txt:1: the value is missing"},
      {"0\t1\t5\n1\t\t5\n", "table.txt:2: the value is missing"},
      {"0 NaN\n1 2\n2 3\n", "table.txt:1: the value 'NaN'"},
      {"0 1\n1 1e999\n", "table.txt:2: the value '1e999'"},
      {"0 1\nl 2\n2 3\n", "table.txt:2: text among the rows"},
      {"0 1.5\n1,000 2\n", "line 2 has a comma"},
      {"0 1\n1,000 2\n", "decimals or thousands"},
      {"0,1,5\n1,2,5\n", "decimals or columns"},
      {"level,time,flow\n7,0,1\n1,5,1\n", "give 'column': column 1 'level', column 3 'flow'"},
      {"time level\n1 0.0 1\n2 0.5 2\n", "remove any row numbers"},
      {"time,flow\n0,dry\n600,dry\n1200,12.5\n1800,2\n", "table.txt:2: the value 'dry'"},
      {"0 no data\n600 1\n1200 2\n", "table.txt:1: the value 'no'"},
      {"t,a,b\n0,1.5m,3\n1,2.5m,4\n", "table.txt:2: the value '1.5m'"},
      {"time,level\n0,0.5\n600,-9999\n1200,2\n", "table.txt:3: -9999 is a mark for missing data"},
      {"0 5000\n1 -999.0\n2 7000\n", "table.txt:2: -999.0 is a mark"},
      {"0,600,1200,1800\n0.5,1.25,12.5,2.75\n", "along the lines"},
      {"time,0,600,1200\nflow,0.5,1.25,12.5\n", "along the lines"},
      {"Flow= 8\n 100 200 300 400\n 500 400 300 200\nDSS Path=\n", "along the lines"},
      {"t,q\n0,850.5\n600,1,200.5\n", "'1,200.5' may be one number"},
      {"0 850\n600 1 200\n", "'1 200' may be one number"},
      {"time (months),q\n0,1\n1,2\n", "no plain unit of time"},
      {"Datum;Q\n06.05.2024 00:00;0,5\n06.05.2024 00:10;1\n", "start: 2024-05-06T00:00:00"},
      {"hours since 2024-05-06,q\n0,1\n1,2\n", "give the case 'start'"},
      {"06/05/2024 00:00,1\n06/05/2024 00:10,2\n", "table.txt:1: the date '06/05/2024 00:00'"},
      {"t,q\n6/5/24 00:00,1\n6/5/24 00:10,2\n", "table.txt:2"},
      {"t\tq\n\t0.5\n1\t2\n2\t3\n", "table.txt:2: the time is missing"},
      {"t,q\nNaN,1\n1,2\n2,3\n", "table.txt:2: the time 'NaN'"},
      {"t,q\n,1\n1,2\n2,3\n", "table.txt:2: the time is missing"},
      {"0,1\n#DIV/0!,2\n2,3\n", "table.txt:2: the time '#DIV/0!'"},
      {"0,1\n1,2\nca. 2,3\n", "table.txt:3: the time 'ca. 2'"},
      {"0\t1\n1\t1 234,5\n", "table.txt:2: the value '1 234,5'"},
  };
  Table table;
  for (int i = 0; i < LENGTH(mistakes); i++)
    assert_fails(read_text(mistakes[i][0], &table), BAD_INPUT, mistakes[i][1]);
  assert_fails(read_as((TableFile){.path = "absent.txt"}, NULL, &table), BAD_INPUT,
               "cannot open absent");
  assert_fails(read_as((TableFile){.path = "."}, NULL, &table), BAD_INPUT, "is a folder");
}

TEST(the_header_says_which_column_is_the_time_and_in_what_unit) {
  const char *texts[] = {
      ",seconds,flow\n0,0,0.5\n1,600,-1.25\n2,3600,12\n",
      "Ordinate,Simulation Time (s),Flow\n1,0,0.5\n2,600,-1.25\n3,3600,12\n",
      "No;Dauer;Q\n1;0;0,5\n2;600;-1,25\n3;3 600;12\n",
      "#,time,flow\n1,0,0.5\n2,600,-1.25\n3,3600,12\n",
      "\ttime\tlevel\n0\t0\t0.5\n1\t600\t-1.25\n2\t3600\t12\n",
      "Discharge timeseries\n0 0.5\n600 -1.25\n3600 12\n",
      "Discharge, time series\n0,0.5\n600,-1.25\n3600,12\n",
      "Start time: 12:00\n0;0.5;a\n600;-1.25;b\n3600;12;c\n",
      "100 year flood\n0 0.5\n600 -1.25\n3600 12\n",
      "t,T,remark\n0,0.5,calm\n600,-1.25,\n3600,12,peak\n",
      "0\t\t0.5\t\tcalm\n600\t\t-1.25\t\t\n3600\t\t12\t\tpeak\n",
      "Level against time\n0 0.5\n600 -1.25\n3600 12\n",
      "Time (mins),Water level (m)\n0,0.5\n10,-1.25\n60,12\n",
      "Time (min) Water level (m AOD)\n0 0.5\n10 -1.25\n60 12\n",
      "time_min flow_m3s\n0 0.5\n10 -1.25\n60 12\n",
      "Time in minutes;Q [m³/s]\n0;0.5\n10;-1.25\n60;12\n",
      "# t/min h\n0 0.5\n10 -1.25\n60 12\n",
      "t,q\nmin,m3/s\n0,0.5\n10,-1.25\n60,12\n",
      "time  level\n[min]  [m]\n----  -----\n0 0.5\n10 -1.25\n60 12\n",
      "\"Time\n(min)\",\"Flow\n(m3/s)\",note\n0,0.5,\"\n10,-1.25,\"\n60,12,\"a\nb\"\n",
      "TimeMs,Q\n0,0.5\n6e5,-1.25\n36e5,12\n",
      "time (s),time (h),flow\n0,0,0.5\n600,0.17,-1.25\n3600,1,12\n",
      "time,flow\n0,0.5\n600,\u20131.25\n3600,12\n",
      "time,flow\n0,0.5\n600,\2261.25\n3600,12\n",
      ",time,flow\n,0,0.5\n,600,-1.25\n,3600,12\n",
      "station,time,flow\nA7,0,0.5\nA7,600,-1.25\nA7,3600,12\n",
  };
  for (int i = 0; i < LENGTH(texts); i++) expect_an_hour((TableFile){0}, texts[i]);
  const char *wide = "a,Flow (cfs),clock\n1,1,0\n1,-2.5,600\n1,24,3600\n";
  expect_an_hour((TableFile){.column = "flow", .time_column = "3", .scale = 0.5}, wide);
  expect_an_hour((TableFile){.column = "2", .time_column = "Clock", .scale = 0.5}, wide);
  Table table;
  assert_fails(read_as((TableFile){.column = "level", .time_column = "3"}, wide, &table), BAD_INPUT,
               "from 1 to 3, or one of a, Flow (cfs), clock");
}

TEST(dates_count_from_the_start) {
  const char *texts[] = {
      "2024-05-06 00:00,0.5\n2024-05-06 00:10,-1.25\n2024-05-06 01:00,12\n",
      "2024-05-06T01:00Z 12\n2024-05-06T00:10Z -1.25\n2024-05-06T00:00Z 0.5\n",
      "when level\n2024-05-06 00:00:00 0.5\n2024-05-06 00:10:00 -1.25\n2024-05-06 01:00:00 12\n",
      "Date,Time,Q\n2024/5/6,0:00,0.5\n2024/5/6,0:10,-1.25\n2024/5/6,1:00,12\n",
      "Datum;Q\n06.05.2024;0,5\n06.05.2024 00:10;-1,25\n06.05.2024 01:00;12\n",
      "Date (mm/dd/yyyy),Q\n5/6/2024 12:00 AM,0.5\n5/6/2024 12:10 AM,-1.25\n5/6/2024 1:00 AM,12\n",
      "05May2024 24:00\t0.5\n06May2024 00:10\t-1.25\n06May2024 01:00\t12\n",
      "\"May 6, 2024 00:00\",0.5\n\"May 6, 2024 00:10\",-1.25\n\"May 6, 2024 01:00\",12\n",
      "20240506T0000,0.5\n20240506T001000,-1.25\n20240506T01,12\n",
      "timestamp,flow\n1714953600,0.5\n1714954200,-1.25\n1714957200,12\n",
      "minutes since 2024-05-05 23:00,flow\n60,0.5\n70,-1.25\n120,12\n",
      "Time (Minutes Since 2024-05-05 23:00),flow\n60,0.5\n70,-1.25\n120,12\n",
      "time since 2024-05-05 23:00 (min),flow\n60,0.5\n70,-1.25\n120,12\n",
      "minutes_since_2024-05-05T23:00,flow\n60,0.5\n70,-1.25\n120,12\n",
      "minutes since the start,flow\n0,0.5\n10,-1.25\n60,12\n",
      "flow,date\n0.5,2024-05-06 00:00\n-1.25,2024-05-06 00:10\n12,2024-05-06 01:00\n",
      "t,flow\n0,0.5\n600,-1.25\n3600,12\n",
      // The clocks go forward.
      "2024-05-06T00:00+01:00,0.5\n2024-05-06T00:10+01:00,-1.25\n2024-05-06T02:00+02:00,12\n",
  };
  Date start = date_of("2024-05-06");
  assert_close(start.seconds, 1714953600, 0);
  for (int i = 0; i < LENGTH(texts); i++) expect_an_hour((TableFile){.start = &start}, texts[i]);

  const TableFile dated = {.start = &start};
  start = date_of("2024-05-13T00:00");
  expect_an_hour(dated, "13/05/2024 00:00,0.5\n13/05/2024 00:10,-1.25\n13/05/2024 01:00,12\n");
  start = date_of("2024-05-12 23:00"); // only the last row settles the order
  expect_an_hour(dated, "05/12/2024 23:00,0.5\n05/12/2024 23:10,-1.25\n05/13/2024 00:00,12\n");
  start = date_of("2024-11-15T06:00+01:00");
  expect_an_hour(dated, "agency\tsite\tdatetime\ttz_cd\tq\tq_cd\n5s\t15s\t20d\t6s\t14n\t10s\n"
                        "USGS\t012\t2024-11-15 00:00\tEST\t0.5\tA\n"
                        "USGS\t012\t2024-11-15 00:10\tEST\t-1.25\tA\n"
                        "USGS\t012\t2024-11-15 01:00\tEST\t12\tA\n");
  expect_an_hour(dated, "minutes since 2024-11-15 04:00 (UTC),q\n60,0.5\n70,-1.25\n120,12\n");
  expect_an_hour(dated, "Time (GMT),q\n2024-11-15 05:00,0.5\n2024-11-15 05:10,-1.25\n"
                        "2024-11-15 06:00,12\n");
  Table table;
  assert_fails(read_as(dated, "date,q\n45611,1\n45611.5,2\n", &table), BAD_INPUT,
               "days since 1899-12-30");
  assert_fails(read_as(dated, "2024-02-28,1\n2024-02-30,2\n", &table), BAD_INPUT,
               "table.txt:2: '2024-02-30' is not a date");
  assert_fails(read_as(dated, "t,q\n2024-02-27,dry\n2024-02-28,1\n2024-02-29,2\n", &table),
               BAD_INPUT, "table.txt:2: the value 'dry'");
  assert_fails(read_as(dated, "t,q,sigma\n2024-02-28,1,0.1\n2024-02-29,2,0.1\n", &table), BAD_INPUT,
               "give 'column'");
}

TEST(what_may_be_meant_otherwise_is_doubted) {
  const char *cases[][2] = {
      {"t,level (ft)\n0,1\n1,2\n", "'scale: 0.3048' converts them"},
      {"t,flow_cfs\n0,1\n1,2\n", "'scale: 0.02831684659' converts them"},
      {"t,q (gal/min)\n0,1\n1,2\n", "in 'gal/min'"},
      {"Zeit;Q\n0;850\n600;1.200\n", "table.txt:3: '1.200' is read as 1.2"},
      {"0 1\n1 99.99\n2 3\n", "table.txt:2: 99.99 looks like a mark"},
      {"All times are in hours\n0 1\n1 2\n", "table.txt:1 speaks of 'hours'"},
      {"hours since 6/5/2024,q\n0,1\n1,2\n", "table.txt:1: '6/5/2024' is not a date"},
      {"1 0 5\n2 600 7\n3 1200 6\n", "may only count the rows"},
      {"t,a,b\n0,1,5\n9,2,6\n", "from column 2 'a' alone"},
      {"5 1\n10 2\n", "covers t = 5 to 10 s, and the run t = 0 to 8 s"},
      {"1714953600 1\n1714953700 2\n", "give 'start'"},
  };
  for (int i = 0; i < LENGTH(cases); i++) {
    Table table;
    assert_ok(read_text(cases[i][0], &table));
    table_doubt_span(&(TableFile){.path = "table.txt"}, &table, 8, &report);
    expect_doubt(cases[i][0], cases[i][1]);
    table_free(&table);
  }
  const char *rain = "t,rain (mm/h)\n0,0.5\n600,-1.25\n3600,12\n";
  expect_an_hour((TableFile){.unit = "mm/h"}, rain);
  expect_an_hour((TableFile){.scale = 1}, rain);
}

TEST(a_file_that_is_too_long_is_refused_by_its_size) {
  write_file("table.txt", "0 1\n1 2\n");
  assert_int_equal(truncate("table.txt", (off_t)1 << 36), 0);
  assert_fails(read_text(NULL, &(Table){0}), BAD_INPUT, "the limit is 256 MiB");
}

TEST(values_are_linear_between_rows_and_held_beyond) {
  Table table;
  assert_ok(read_text("0 1\n0.5 -1\n2 2\n3 0.1\n", &table));
  const double expected[][2] = {{-1, 1}, {0, 1}, {0.25, 0}, {0.5, -1}, {1, 0}, {2, 2}, {9, 0.1}};
  for (int i = 0; i < LENGTH(expected); i++)
    assert_close(table_value(&table, expected[i][0]), expected[i][1], 0);
  table_free(&table);
}

TEST(numbers_are_rounded_as_by_the_c_library_and_survive_a_round_trip) {
  for (int i = 0; i < 100000; i++) {
    double value = uniform(-1, 1) * pow(10, i % 2 ? uniform(-30, 30) : uniform(-300, 300)), read;
    char text[64];
    snprintf(text, sizeof text, "%.*g", 1 + i % 19, value);
    assert_true(number_parse(text, &read));
    assert_close(read, strtod(text, NULL), 0);
    assert_close(strtod(number_format(value).text, NULL), value, 0);
  }
  assert_string_equal(number_format(0.1).text, "0.1");
  assert_string_equal(number_format(-1e-10).text, "-1.0e-10");
  assert_string_equal(number_format(2 * M_PI).text, "6.283185307179586");
  assert_string_equal(number_format(100000).text, "100000");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(tables_are_read_as_people_save_them),
      cmocka_unit_test(damage_and_doubt_are_refused),
      cmocka_unit_test(the_header_says_which_column_is_the_time_and_in_what_unit),
      cmocka_unit_test(dates_count_from_the_start),
      cmocka_unit_test(what_may_be_meant_otherwise_is_doubted),
      cmocka_unit_test(a_file_that_is_too_long_is_refused_by_its_size),
      cmocka_unit_test(values_are_linear_between_rows_and_held_beyond),
      cmocka_unit_test(numbers_are_rounded_as_by_the_c_library_and_survive_a_round_trip),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
