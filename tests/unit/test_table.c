#include "scratch.h"

#include "data/number.h"
#include "data/table.h"

static Status read_text(const char *text, Table *table) {
  write_file("table.txt", text);
  return table_read(MPI_COMM_SELF, "table.txt", table);
}

static void expect_the_sample(const char *description) {
  const double times[] = {0, 0.5, 2}, values[] = {1, -1.25, 3};
  Table table;
  if (table_read(MPI_COMM_SELF, "table.txt", &table) != OK)
    fail_msg("%s\n%s", description, failure_message());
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
      {"level,time,flow\n0,0,1\n1,5,1\n", "the time must come first"},
      {"\ttime\tlevel\n0\t0.0\t1\n1\t0.5\t2\n", "remove any row numbers"},
      {"t\tq\n\t0.5\n1\t2\n2\t3\n", "table.txt:2: the time or the value is missing"},
      {"t,q\nNaN,1\n1,2\n2,3\n", "table.txt:2: the time 'NaN'"},
      {"t,q\n,1\n1,2\n2,3\n", "table.txt:2: the time ''"},
      {"0,1\n#DIV/0!,2\n2,3\n", "table.txt:2: the time '#DIV/0!'"},
      {"0,1\n1,2\nca. 2,3\n", "table.txt:3: the time 'ca. 2'"},
      {"0\t1\n1\t1 234,5\n", "table.txt:2: the value '1 234,5'"},
  };
  Table table;
  for (int i = 0; i < LENGTH(mistakes); i++)
    assert_fails(read_text(mistakes[i][0], &table), BAD_INPUT, mistakes[i][1]);
  assert_fails(table_read(MPI_COMM_SELF, "absent.txt", &table), BAD_INPUT, "cannot open absent");
  assert_fails(table_read(MPI_COMM_SELF, ".", &table), BAD_INPUT, "is a folder");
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
      cmocka_unit_test(values_are_linear_between_rows_and_held_beyond),
      cmocka_unit_test(numbers_are_rounded_as_by_the_c_library_and_survive_a_round_trip),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
