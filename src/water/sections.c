// sections.csv: the discharge across named lines, as the mean over each step.
#include "case/reading.h"
#include "common/escape.h"
#include "output/recorder.h"

typedef struct {
  const Setting *setting;
  double ends[2][2];
} Section;

// Ended by one without a setting.
static const Section *sections_of(const Case *c) {
  return CASE_GET(const Section *, c, "sections");
}
static bool wanted(const Case *c) { return sections_of(c) != NULL; }

static int count_of(const Case *c) {
  int count = 0;
  while (sections_of(c)[count].setting) count++;
  return count;
}

// 1 if the way from p to q crosses the line to its right, -1 if to its left, and 0 if it does not.
// A point on the line lies to its right, and the line includes its start but not its end.
static int crossing(const Section *section, const double p[2], const double q[2]) {
  const double *a = section->ends[0],
               along[] = {section->ends[1][0] - a[0], section->ends[1][1] - a[1]};
  double left_p = along[0] * (p[1] - a[1]) - along[1] * (p[0] - a[0]);
  double left_q = along[0] * (q[1] - a[1]) - along[1] * (q[0] - a[0]);
  if ((left_p > 0) == (left_q > 0)) return 0;
  double way = left_p / (left_p - left_q), distance = 0;
  for (int d = 0; d < 2; d++) distance += along[d] * (p[d] + way * (q[d] - p[d]) - a[d]);
  return distance < 0 || distance >= square(along[0]) + square(along[1]) ? 0 : left_p > 0 ? 1 : -1;
}

// A section is the staircase of faces whose two cells' points lie on either side of its line.
static Status add_faces(Solver *s, const Section *section, int meter) {
  const Grid *grid = &s->grid;
  for (int d = 0; d < s->c.mesh.dim; d++)
    for (int j = 0; j < grid->size[1] + d; j++)
      for (int i = 0; i < grid->size[0] + !d; i++) {
        double p[2], q[2];
        for (int e = 0; e < 2; e++) {
          q[e] = mesh_point(&s->c.mesh, e, grid->start[e] + (e ? j : i));
          p[e] = mesh_point(&s->c.mesh, e, grid->start[e] + (e ? j : i) - (e == d));
        }
        int sign = crossing(section, p, q);
        if (sign) TRY(meters_add_face(s, (MeterFace){i, j, d, sign, meter}));
      }
  return OK;
}

static Status create(Solver *s, int *first_meter) {
  TRY(agree(s->grid.comm, meters_add(s, count_of(&s->c), first_meter)));
  for (int n = 0; n < count_of(&s->c); n++) {
    const Section *section = &sections_of(&s->c)[n];
    int faces = -s->meters.face_count;
    TRY(agree(s->grid.comm, add_faces(s, section, *first_meter + n)));
    faces += s->meters.face_count;
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &faces, 1, MPI_INT, MPI_SUM, s->grid.comm));
    if (faces == 0)
      return case_refuse(&s->c, section->setting->key,
                         "the line passes between no two cells of the domain");
  }
  return OK;
}

static int sum_count(const Solver *s) { return count_of(&s->c) * EXACT_SUM_DOUBLES; }

static void measure(const Solver *s, int first_meter, double *sums) {
  for (int n = 0; n < count_of(&s->c); n++)
    exact_sum_to_doubles(s->meters.sums[first_meter + n], sums + n * EXACT_SUM_DOUBLES);
}

static void print_header(FILE *file, const Solver *s) {
  fputs("time", file);
  for (const Section *section = sections_of(&s->c); section->setting; section++) {
    fputc(',', file);
    print_csv(file, entry_name(section->setting->key), "_discharge");
  }
  fputc('\n', file);
}

static void print_row(FILE *file, const Solver *s, const LogRow *row) {
  fprintf(file, "%.17g", row->time);
  for (int n = 0; n < count_of(&s->c); n++)
    print_number(file, exact_sum_of_doubles(row->sums + n * EXACT_SUM_DOUBLES) * row->meter_scale /
                           (row->step > 0 ? row->dt : 1));
  fputc('\n', file);
}

// In one dimension a section is a point, and flow towards higher x is positive.
static Status read_section(const Reading *reading, const char *key, void *entry) {
  Section *section = entry;
  const Setting *setting = section->setting = settings_find(reading->settings, key);
  TRY(check_entry_name(reading, key));
  if (reading->c->mesh.dim == 1) {
    TRY(read_point(reading, setting, section->ends[0]));
    *section = (Section){setting, {{section->ends[0][0], -1}, {section->ends[0][0], 2}}};
    return OK;
  }
  const char *second = strchr(setting->text, ';');
  int counts[2] = {0};
  for (int n = 0; n < 2 && setting->shape == PAIRS && second && !strchr(second + 1, ';'); n++) {
    Setting end = *setting;
    TRY(settings_keep(reading->settings, &end.text, "%.*s",
                      n ? (int)strlen(second + 1) : (int)(second - setting->text),
                      n ? second + 1 : setting->text));
    TRY(read_pair(reading, &end, section->ends[n], &counts[n]));
  }
  return counts[0] == 2 && counts[1] == 2
             ? OK
             : REFUSE(reading->settings, setting, "takes two points: [[x0, y0], [x1, y1]]");
}

static Status read_sections(Reading *reading, const Key *key, void *field) {
  return read_entries(reading, key->name, read_section, sizeof(Section), field);
}

static void write_sections(YamlWriter *out, const Case *c, const Key *key,
                           UNUSED const void *field) {
  if (!wanted(c)) return;
  open_group(out, key->name);
  for (const Section *section = sections_of(c); section->setting; section++)
    if (c->mesh.dim == 1)
      write_number(out, entry_name(section->setting->key), section->ends[0][0]);
    else
      write_pairs(out, entry_name(section->setting->key), section->ends, 2);
  close_group(out);
}

static const KeyType LINE_MEMBER = {"[[X0, Y0], [X1, Y1]]", .shapes = SCALAR | LIST | PAIRS};
static const Key NAMES[] = {
    {"NAME", &LINE_MEMBER, .help = "flow to its right is positive; in one dimension, x"}, {0}};
static const KeyType SECTIONS_KEY = {"{NAME: [[X0, Y0], [X1, Y1]], ...}", MAPPING,
                                     .read = read_sections, .write = write_sections,
                                     .members = NAMES};
static const Key KEYS[] = {{"sections", &SECTIONS_KEY,
                            "shallow water: lines whose discharge to record", .role = RUN,
                            .is_ordered = true, .before = "max_steps"},
                           {0}};

const Recorder SECTIONS = {{"sections", KEYS, wanted, NULL},
                           sum_count,
                           .print_header = print_header,
                           .print_row = print_row,
                           .add_meters = create,
                           .read_meters = measure};
