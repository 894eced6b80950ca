#include "mesh/comm.h"

#include "core/error.h"

#ifdef PD_HAVE_MPI

#include <stdio.h>

posdiv_status pd_comm_duplicate(int fortran_handle, pd_comm *comm) {
  int started = 0;
  int finished = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&finished);
  PD_REQUIRE(started && !finished, "a distributed mesh needs MPI to be initialised");
  MPI_Comm host = MPI_Comm_f2c((MPI_Fint)fortran_handle);
  PD_REQUIRE(host != MPI_COMM_NULL && host != (MPI_Comm)0, "the communicator is null or invalid");
  *comm = (pd_comm){.distributed = true};
  PD_REQUIRE(MPI_Comm_dup(host, &comm->handle) == MPI_SUCCESS,
             "the communicator cannot be duplicated");
  MPI_Comm_rank(comm->handle, &comm->rank);
  MPI_Comm_size(comm->handle, &comm->size);
  return POSDIV_OK;
}

void pd_comm_release(pd_comm *comm) {
  int finished = 1;
  if (comm->distributed)
    MPI_Finalized(&finished);
  if (!finished)
    MPI_Comm_free(&comm->handle);
}

static int severity(posdiv_status status) {
  return status == POSDIV_OK                   ? 0
         : status == POSDIV_STOPPED            ? 1
         : status == POSDIV_ERROR_INADMISSIBLE ? 2
                                               : 3;
}

posdiv_status pd_comm_agree(const pd_comm *comm, posdiv_status status) {
  if (comm->size == 1)
    return status;
  int worst[2] = {severity(status), comm->rank};
  MPI_Allreduce(MPI_IN_PLACE, worst, 1, MPI_2INT, MPI_MAXLOC, comm->handle);
  if (worst[0] == 0)
    return status;
  struct {
    posdiv_status status;
    char message[PD_MESSAGE_SIZE];
  } failure = {.status = status};
  (void)snprintf(failure.message, sizeof failure.message, "%s", posdiv_error_message());
  MPI_Bcast(&failure, sizeof failure, MPI_BYTE, worst[1], comm->handle);
  return PD_FAIL(failure.status, "%s", failure.message);
}

void pd_comm_max(const pd_comm *comm, int count, double *values) {
  if (comm->size > 1)
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, comm->handle);
}

void pd_comm_sum(const pd_comm *comm, int count, double *values) {
  if (comm->size > 1)
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, comm->handle);
}

void pd_comm_sum_bits(const pd_comm *comm, uint64_t *value) {
  if (comm->size > 1)
    MPI_Allreduce(MPI_IN_PLACE, value, 1, MPI_UINT64_T, MPI_SUM, comm->handle);
}

/* The tag is the sender's side, which tells the messages apart when both peers are one rank. */
void pd_comm_swap_begin(pd_comm *comm, int peer, int side, const double *outgoing, double *incoming,
                        size_t count) {
  MPI_Request *const requests = comm->requests + comm->pending;
  comm->pending += 2;
  MPI_Irecv(incoming, (int)count, MPI_DOUBLE, peer, 1 - side, comm->handle, &requests[0]);
  MPI_Isend(outgoing, (int)count, MPI_DOUBLE, peer, side, comm->handle, &requests[1]);
}

void pd_comm_swap_finish(pd_comm *comm) {
  if (comm->pending > 0)
    MPI_Waitall(comm->pending, comm->requests, MPI_STATUSES_IGNORE);
  comm->pending = 0;
}

#else

/* With one process there is nothing to exchange. */
/* NOLINTBEGIN(misc-unused-parameters,readability-non-const-parameter) */
#pragma GCC diagnostic ignored "-Wunused-parameter"

posdiv_status pd_comm_duplicate(int fortran_handle, pd_comm *comm) {
  return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                 "this libposdiv was built without MPI; configure it --with-mpi");
}

posdiv_status pd_comm_agree(const pd_comm *comm, posdiv_status status) {
  return status;
}

void pd_comm_release(pd_comm *comm) {}
void pd_comm_max(const pd_comm *comm, int count, double *values) {}
void pd_comm_sum(const pd_comm *comm, int count, double *values) {}
void pd_comm_sum_bits(const pd_comm *comm, uint64_t *value) {}
void pd_comm_swap_begin(pd_comm *comm, int peer, int side, const double *outgoing, double *incoming,
                        size_t count) {}
void pd_comm_swap_finish(pd_comm *comm) {}
/* NOLINTEND(misc-unused-parameters,readability-non-const-parameter) */

#endif
