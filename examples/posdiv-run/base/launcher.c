#include "base/launcher.h"

#include "base/failure.h"
#include "base/heap.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* The first whose rank is set counts, as mpirun may itself run under srun. */
static const struct {
  const char *rank;
  const char *size;  /* or NULL */
  const char *least; /* a lower bound of the size, or NULL */
  bool implies_mpi;  /* even if the size is unknown. Slurm sets its rank in a job's script too */
} launchers[] = {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", NULL, true},
                 {"PMI_RANK", "PMI_SIZE", NULL, true},
                 {"PMI_ID", NULL, "MPI_LOCALNRANKS", true},
                 {"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE", NULL, true},
                 {"PMIX_RANK", NULL, "SLURM_STEP_NUM_TASKS", true},
                 {"PALS_RANKID", NULL, "PALS_LOCAL_SIZE", true},
                 {"ALPS_APP_PE", NULL, NULL, true},
                 {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS", NULL, false}};

static long number_in(const char *variable) {
  const char *value = variable ? getenv(variable) : NULL;
  return value ? strtol(value, NULL, 10) : -1;
}

/* A single process needs no MPI, and without it a script may run one after another. */
static launch detect(void) {
  for (size_t i = 0; i < COUNT_OF(launchers); i++) {
    const long rank = number_in(launchers[i].rank);
    const long size = number_in(launchers[i].size);
    const bool several = rank > 0 || size > 1 || number_in(launchers[i].least) > 1;
    if (rank >= 0)
      return (launch){launchers[i].rank, several, several || (size < 0 && launchers[i].implies_mpi),
                      false};
  }
  return (launch){0};
}

bool launcher_examine(launch *found) {
  const char *choice = getenv("POSDIV_MPI");
  *found = detect();
  if (!choice || !choice[0] || strcmp(choice, "auto") == 0)
    return true;
  found->wants_mpi = found->forced = strcmp(choice, "on") == 0;
  return found->wants_mpi || strcmp(choice, "off") == 0 ||
         FAIL("POSDIV_MPI is '%s'; it must be on, off or auto", choice);
}

static pid_t watcher = -1;
static int lifeline = -1;

static _Noreturn void watch(int descriptor) {
  char sign = 0;
  if (read(descriptor, &sign, 1) == 0)
    (void)fputs("posdiv-run: MPI did not start. It starts only once under one launcher, and only "
                "under that of the MPI in this build. Give each run its own mpirun or srun, or set "
                "POSDIV_MPI=off to run without MPI\n",
                stderr);
  _exit(EXIT_SUCCESS);
}

void launcher_watch_begin(void) {
  int ends[2];
  if (pipe(ends) != 0)
    return;
  watcher = fork();
  (void)close(ends[watcher == 0]);
  if (watcher == 0)
    watch(ends[0]);
  lifeline = ends[1];
}

void launcher_watch_end(void) {
  if (watcher > 0 && write(lifeline, "", 1) == 1)
    while (waitpid(watcher, NULL, 0) < 0 && errno == EINTR)
      continue;
  if (lifeline >= 0)
    (void)close(lifeline);
}
