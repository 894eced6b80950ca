/* What started this process, as far as the environment tells, and whether to start MPI. */
#ifndef RUN_LAUNCHER_H
#define RUN_LAUNCHER_H

#include <stdbool.h>

typedef struct launch {
  const char *variable; /* by which a launcher gave the rank, or NULL */
  bool several;         /* it is known to have started several processes */
  bool wants_mpi;
  bool forced; /* POSDIV_MPI is on */
} launch;

/* Obeys POSDIV_MPI, and fails if that has no meaning. */
bool launcher_examine(launch *found);

/* An MPI that cannot start ends the process, often without a cause. Should the process end between
 * these two calls, a child of it prints the likely ones. */
void launcher_watch_begin(void);
void launcher_watch_end(void);

#endif
