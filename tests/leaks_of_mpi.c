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

EXPORTED int MPI_Init_thread(int *argc, char ***argv, int required, int *provided) {
  __lsan_disable();
  int result = PMPI_Init_thread(argc, argv, required, provided);
  __lsan_enable();
  return result;
}

EXPORTED int MPI_Finalize(void) {
  __lsan_disable();
  int result = PMPI_Finalize();
  __lsan_enable();
  return result;
}

// Open MPI's components stay loaded, so that the suppressions can name them.
EXPORTED int dlclose(void *handle) {
  (void)handle;
  return 0;
}

// Those components, and the threads that talk to the launcher.
EXPORTED const char *__lsan_default_suppressions(void) { // NOLINT(bugprone-reserved-identifier)
  return "leak:libpmix\nleak:libevent\nleak:libopen-pal\nleak:libopen-rte\nleak:mca_\n";
}

// The sanitizer guesses the size of a library's thread-local block from the bytes before it. At
// some addresses it guesses wrong, and its search for leaks then crashes.
EXPORTED const char *__asan_default_options(void) { // NOLINT(bugprone-reserved-identifier)
  return "intercept_tls_get_addr=0";
}
