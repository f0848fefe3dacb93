// The program: from the command line to an exit status.
#include <hdf5.h>
#include <signal.h>
#include <strings.h>

#include "catalogue/catalogue.h"
#include "cli/arguments.h"
#include "cli/launch.h"
#include "cli/program.h"
#include "cli/stopping.h"
#include "cli/surroundings.h"
#include "common/memory.h"
#include "common/notice.h"
#include "grid/petsc_session.h"

static const char usage[] =
    "kinflux solves hyperbolic conservation laws by entropy stable vector-kinetic schemes.\n\n"
    "  [mpirun -n P] kinflux run CASE [-key value ...]\n"
    "  [mpirun -n P] kinflux eoc CASE -sizes 32,64,128 [-reference 512 | -reference FRAME.h5]\n"
    "  kinflux check CASE [-ranks P] [-json]  validate; print the split, memory and steps\n"
    "  kinflux cases                   list the built-in cases\n"
    "  kinflux show CASE               print a case as a file to start from\n"
    "  kinflux table FILE [-start DATE]  print a table of measurements as JSON\n"
    "  kinflux keys FILE               print the keys of a case file as JSON, unchecked\n"
    "  kinflux -help | -version\n\n"
    "CASE is a built-in name or a YAML file. Each key of the file is also an option, which wins.\n"
    "PETSc's options (-log_view, -da_processors_x, -ts_*) pass through.\n"
    "Exit status: 0 finished; 2 bad input; 3 the solution failed; 4 a file could not be written;\n"
    "75 stopped early, can resume.\n\n";

static const struct {
  const char *name;
  Status (*act)(const Case *, const CommandOptions *);
} commands[] = {
    {"run", run_command}, {"eoc", eoc_command}, {"check", check_command}, {"show", NULL}};

static Status show(const Arguments *arguments, const Catalogue *catalogue) {
  char *text = NULL;
  Status status = case_show(arguments->source, arguments->case_words, catalogue, &text);
  if (status == OK) fputs(text, stdout);
  free(text);
  return status;
}

static Status act_on_case(int command, const Arguments *arguments, const Catalogue *catalogue) {
  if (!commands[command].act) return ON_FIRST_RANK(MPI_COMM_WORLD, show(arguments, catalogue));
  Case c;
  Status status =
      case_read(MPI_COMM_WORLD, arguments->source, arguments->case_words, catalogue, &c);
  if (status == OK) status = take_output_from_case_file(&c, arguments->source);
  if (status == OK) status = take_ts_options_from_petsc(&c);
  if (status == OK) status = commands[command].act(&c, &arguments->options);
  case_free(&c);
  return status;
}

static bool needs_ranks(const char *command) {
  return strcasecmp(command, "run") == 0 || strcasecmp(command, "eoc") == 0;
}

static Status run_words(int argc, char **argv, const UserEquation *own) {
  int command = 0;
  while (command < LENGTH(commands) && strcasecmp(argv[1], commands[command].name) != 0) command++;
  if (command == LENGTH(commands))
    return FAIL(BAD_INPUT,
                "`%s` is not a command: give run, eoc, check, cases, show, table or keys", argv[1]);
  if (needs_ranks(argv[1])) TRY(agree(MPI_COMM_WORLD, launch_check()));
  static Catalogue catalogue;
  TRY(catalogue_fill(own, &catalogue));
  Arguments arguments;
  Status status = arguments_sort(argc, argv, &arguments);
  if (arguments.options.json) notices_hold();
  if (status == OK) status = petsc_start_for_program(arguments.petsc_words);
  if (status == OK) {
    status = act_on_case(command, &arguments, &catalogue);
    petsc_release();
  }
  arguments_free(&arguments);
  return status;
}

static void print_help(void) {
  static Catalogue catalogue;
  fputs(usage, stdout);
  if (catalogue_fill(NULL, &catalogue) == OK) keys_print(catalogue.any.keys, "");
  puts("\nBeside each KEY.file, where they suit the file:\n");
  keys_print(RATE_KEY.members + 1, "KEY.");
}

// What needs no MPI answers at once. Returns whether the command is of that kind.
static bool answer_at_once(int argc, char **argv, Status *status) {
  bool help = strcasecmp(argv[1], "help") == 0 || is_named(argv[1], "h");
  for (int n = 1; n < argc; n++) help |= is_named(argv[n], "help");
  *status = OK;
  if (help)
    print_help();
  else if (is_named(argv[1], "version"))
    puts("kinflux " KINFLUX_VERSION);
  else if (strcasecmp(argv[1], "cases") == 0)
    case_print_built_in();
  else if (strcasecmp(argv[1], "table") == 0)
    *status = table_command(argc, argv);
  else if (strcasecmp(argv[1], "keys") == 0)
    *status = keys_command(argc, argv);
  else
    return false;
  return true;
}

// Flushes what was printed, and tells of a failure if this process `speaks` for all.
static Status conclude(Status status, bool speaks) {
  if (status == OK && fflush(stdout) != 0)
    status = FAIL(WRITE_FAILED, "cannot write the standard output");
  if (status != OK && speaks) fprintf(stderr, "kinflux: %s\n", failure_message());
  return status;
}

int program_main(int argc, char **argv, const UserEquation *own) {
  if (argc < 2) {
    print_help();
    return BAD_INPUT;
  }
  Status status;
  if (answer_at_once(argc, argv, &status)) return conclude(status, true);
  if (strcasecmp(argv[1], "run") == 0) stopping_prepare();
  signal(SIGXFSZ, SIG_IGN); // a limit on the size of files is then a failed write like any other
  H5dont_atexit();          // after a failed write, HDF5 crashes when it tidies up at exit
  launch_prepare(needs_ranks(argv[1]));
  int was_started = 0;
  if (MPI_Initialized(&was_started) != MPI_SUCCESS ||
      (!was_started && MPI_Init(NULL, NULL) != MPI_SUCCESS))
    return INTERNAL_ERROR;
  H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  if (rank_of(MPI_COMM_WORLD) == 0) notices_enable();

  status = run_words(argc, argv, own);
  if (status == INTERNAL_ERROR) abort_program();
  status = conclude(status, rank_of(MPI_COMM_WORLD) == 0);
  if (!was_started) MPI_Finalize();
  return status;
}
