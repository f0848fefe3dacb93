// Linked into every program of a sanitized build. Open MPI never frees much of what it allocates as
// it starts and ends. This hides those blocks from LeakSanitizer, and no block of ours.
#include <mpi.h>
#include <sanitizer/lsan_interface.h>

#define EXPORTED __attribute__((visibility("default")))

EXPORTED int MPI_Init(int *argc, char ***argv) {
  __lsan_disable();
  int result = PMPI_Init(argc, argv);
  __lsan_enable();
  return result;
}

EXPORTED int MPI_Finalize(void) {
  __lsan_disable();
  int result = PMPI_Finalize();
  __lsan_enable();
  return result;
}

// The threads that talk to the launcher, and the parts of MPI-IO that are unloaded before the
// check.
EXPORTED const char *__lsan_default_suppressions(void) { // NOLINT(bugprone-reserved-identifier)
  return "leak:libpmix\nleak:libevent\nleak:libopen-pal\nleak:libopen-rte\nleak:<unknown module>\n";
}
