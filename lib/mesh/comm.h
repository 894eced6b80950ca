/* A mesh's ranks, joined by MPI (comm.c) or by a host's callbacks. collective.c serves both. A mesh
 * on one process has a communicator too, whose operations do nothing.
 *
 * MPI returns errors if the host's communicator asks for that. After one, a rank makes no further
 * calls on the communicator, since they could wait for ever, and every operation on it fails. */
#ifndef PD_MESH_COMM_H
#define PD_MESH_COMM_H

#include "core/error.h"
#include "mesh/halos.h"

#include <stdbool.h>

#ifdef PD_HAVE_MPI
#include <mpi.h>
#endif

typedef struct {
  bool distributed; /* made from a communicator, which may still have only one rank */
  int rank;
  int size;
  double memory;      /* if distributed: the bytes of the pool that leaves each rank the least */
  int memory_sharers; /* the ranks that draw on that pool */
#ifdef PD_HAVE_MPI
  MPI_Comm handle;
  MPI_Request requests[4];
  int pending;
#endif
  struct {
    posdiv_reduce_fn reduce;
    posdiv_halos_fn start;
    posdiv_halos_fn finish;
    void *context;
  } host;
  const char *failed_call; /* the first that returned an error, or NULL */
  int failed_code;
  posdiv_status deferred;
  char deferred_message[PD_MESSAGE_SIZE];
} pd_comm;

posdiv_status pd_comm_duplicate(int fortran_handle, pd_comm *comm);
void pd_comm_release(pd_comm *comm);

/* For pd_comm_duplicate. The communicator must be distributed. */
int pd_comm_fortran_handle(const pd_comm *comm);

/* Whether both have the same processes, in the same order. */
bool pd_comm_same_ranks(const pd_comm *a, const pd_comm *b);

/* Gives every rank the status and message of one that failed. A fault outranks a stop, and any
 * other fault outranks an inadmissible average, which a retry might mend. */
posdiv_status pd_comm_agree(const pd_comm *comm, posdiv_status status);

/* Keeps a failure, with its message, for the next pd_comm_agree. */
void pd_comm_defer(pd_comm *comm, posdiv_status status);

/* Reductions over all ranks, in place. Their failure may be left to a later pd_comm_agree. */
posdiv_status pd_comm_max(const pd_comm *comm, int count, double *values);
posdiv_status pd_comm_sum(const pd_comm *comm, int count, double *values);
posdiv_status pd_comm_sum_bits(const pd_comm *comm, uint64_t *value);

/* Sends to one rank while receiving from another. The counts may have any size, but must be those
 * of the peers; with 0 nothing is sent, or awaited. The communicator must be distributed. */
posdiv_status pd_comm_trade(const pd_comm *comm, int to, const double *outgoing, size_t sent,
                            int from, double *incoming, size_t received);

/* Fails if an MPI call or reduction of this rank has. Not collective. */
posdiv_status pd_comm_status(const pd_comm *comm);

#ifdef PD_HAVE_MPI
/* Makes an MPI call unless one has failed before, and gives pd_comm_status. */
#define PD_MPI(comm, call, ...)                                                                    \
  pd_comm_note(comm, #call, (comm)->failed_call == NULL ? call(__VA_ARGS__) : MPI_SUCCESS)
#endif
posdiv_status pd_comm_note(const pd_comm *comm, const char *call, int code);

/* A failure is left to the next pd_comm_agree. */
void pd_comm_start_halos(pd_comm *comm, const posdiv_halos *halos);
void pd_comm_finish_halos(pd_comm *comm, const posdiv_halos *halos);

/* MPI's side of those operations. A rank has one block, and so at most two messages. */
posdiv_status pd_mpi_failure(const pd_comm *comm);
posdiv_status pd_mpi_reduce(const pd_comm *comm, posdiv_reduction reduction, int count,
                            double *values);
void pd_mpi_start_halos(pd_comm *comm, const posdiv_halos *halos);
void pd_mpi_finish_halos(pd_comm *comm);

#endif
