/* All that the library asks of MPI, apart from parallel files. A mesh on one process has a
 * communicator too, whose operations do nothing. */
#ifndef PD_MESH_COMM_H
#define PD_MESH_COMM_H

#include <posdiv/core.h>

#include <stdbool.h>

#ifdef PD_HAVE_MPI
#include <mpi.h>
#endif

typedef struct {
  bool distributed; /* made from a communicator, which may still have only one rank */
  int rank;
  int size;
#ifdef PD_HAVE_MPI
  MPI_Comm handle;
  MPI_Request requests[4];
  int pending;
#endif
} pd_comm;

posdiv_status pd_comm_duplicate(int fortran_handle, pd_comm *comm);
void pd_comm_release(pd_comm *comm);

/* Gives every rank the status and message of one that failed. A fault outranks a stop, and any
 * other fault outranks an inadmissible average, which a retry might mend. */
posdiv_status pd_comm_agree(const pd_comm *comm, posdiv_status status);

/* Reductions over all ranks, in place. */
void pd_comm_max(const pd_comm *comm, int count, double *values);
void pd_comm_sum(const pd_comm *comm, int count, double *values);
void pd_comm_sum_bits(const pd_comm *comm, uint64_t *value);

/* Starts swapping buffers with the rank on one side (0 lower, 1 upper); both sides may be open. */
void pd_comm_swap_begin(pd_comm *comm, int peer, int side, const double *outgoing, double *incoming,
                        size_t count);
void pd_comm_swap_finish(pd_comm *comm);

#endif
