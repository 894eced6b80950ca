/* The cores that the process was started on. With OMP_PROC_BIND or OMP_PLACES, GCC's OpenMP binds
 * it to one of them before main begins. */
#ifndef RUN_CORES_H
#define RUN_CORES_H

#include <sched.h>

cpu_set_t cores_at_start(void);

/* Those that OpenMP leaves to its first thread. */
cpu_set_t cores_of_first_thread(void);

#endif
