#include "base/cores.h"

#include "base/heap.h"

#include <omp.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

static cpu_set_t at_start;

/* It runs before any library is initialised, so it keeps to a bare system call. */
static void record(void) {
  (void)syscall(SYS_sched_getaffinity, 0, sizeof at_start, &at_start);
}

__attribute__((used, section(".preinit_array"))) static void (*const recorder)(void) = record;

#ifdef KMP_VERSION_MAJOR
/* muparser loads GCC's OpenMP beside Clang's, which would then find only one core. */
__attribute__((constructor)) static void undo_binding(void) {
  (void)sched_setaffinity(0, sizeof at_start, &at_start);
}
#endif

cpu_set_t cores_at_start(void) {
  if (CPU_COUNT(&at_start) == 0) /* not every C library runs the recorder */
    record();
  return at_start;
}

cpu_set_t cores_of_first_thread(void) {
  if (omp_get_proc_bind() == omp_proc_bind_false || omp_get_num_places() == 0)
    return cores_at_start();
  const int count = omp_get_place_num_procs(0);
  int *numbers = allocate((size_t)count, sizeof *numbers);
  omp_get_place_proc_ids(0, numbers);
  cpu_set_t cores;
  CPU_ZERO(&cores);
  for (int i = 0; i < count; i++)
    CPU_SET(numbers[i], &cores);
  free(numbers);
  return cores;
}
