/* The ranks of a run. Without a launcher, or without MPI, there is one and MPI is never touched. */
#ifndef RUN_PARALLEL_H
#define RUN_PARALLEL_H

#include <posdiv/core.h>
#include <stdbool.h>

/* Starts MPI if launcher.h says so, and shares the node's cores among its ranks. */
bool parallel_start(int *argc, char ***argv);
void parallel_stop(void);

/* Ends every rank at once, for a fault that cannot wait for a collective call. */
_Noreturn void parallel_abort(int exit_status);

int parallel_rank(void);
bool parallel_is_root(void);

/* The rest are collective. */

posdiv_status parallel_create_mesh(int dimension, const int *cells, const double *lower,
                                   const double *upper, posdiv_mesh **mesh);

bool parallel_all(bool holds);
bool parallel_any(bool holds);

double parallel_largest(double value);

/* The lowest rank that has the largest value. */
int parallel_rank_of_largest(int value);

/* Leaves the sums over ranks on the root. */
void parallel_sum(double *values, size_t count);

/* Gives every rank the root's bytes. */
void parallel_broadcast(void *bytes, size_t size);

/* The same for new memory of the root's, of *size bytes. The other ranks get a terminated copy,
 * and its size. If the root has NULL, so do all. */
char *parallel_share(char *bytes, size_t *size);

#endif
