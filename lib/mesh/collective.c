/* Reductions and exchanges over ranks, by MPI or by a host's callbacks. */
#include "mesh/comm.h"

#include "core/error.h"

#include <stdio.h>
#include <string.h>

posdiv_status pd_comm_status(const pd_comm *comm) {
  if (comm->failed_call == NULL)
    return POSDIV_OK;
  if (comm->distributed)
    return pd_mpi_failure(comm);
  return PD_FAIL(POSDIV_ERROR_CALLBACK, "%s returned %d on rank %d", comm->failed_call,
                 comm->failed_code, comm->rank);
}

/* Those who only read a mesh communicate too, so the record is written through const. */
posdiv_status pd_comm_note(const pd_comm *comm, const char *call, int code) {
  if (code != 0 && comm->failed_call == NULL) {
    ((pd_comm *)comm)->failed_call = call;
    ((pd_comm *)comm)->failed_code = code;
  }
  return pd_comm_status(comm);
}

static posdiv_status reduce(const pd_comm *comm, posdiv_reduction reduction, int count,
                            double *values) {
  if (comm->size == 1)
    return POSDIV_OK;
  PD_TRY(pd_comm_status(comm));
  if (comm->distributed)
    return pd_mpi_reduce(comm, reduction, count, values);
  return pd_comm_note(comm, "the transport's reduce callback",
                      comm->host.reduce(comm->host.context, reduction, (size_t)count, values));
}

posdiv_status pd_comm_max(const pd_comm *comm, int count, double *values) {
  return reduce(comm, POSDIV_REDUCE_MAX, count, values);
}

posdiv_status pd_comm_sum(const pd_comm *comm, int count, double *values) {
  return reduce(comm, POSDIV_REDUCE_SUM, count, values);
}

/* Sums of quarters are exact in doubles. */
posdiv_status pd_comm_sum_bits(const pd_comm *comm, uint64_t *value) {
  double quarters[4];
  for (int i = 0; i < 4; ++i)
    quarters[i] = (double)(*value >> 16 * i & 0xffff);
  PD_TRY(pd_comm_sum(comm, 4, quarters));
  *value = 0;
  for (int i = 0; i < 4; ++i)
    *value += (uint64_t)quarters[i] << 16 * i;
  return POSDIV_OK;
}

void pd_comm_defer(pd_comm *comm, posdiv_status status) {
  if (status == POSDIV_OK || comm->deferred != POSDIV_OK)
    return;
  comm->deferred = status;
  (void)snprintf(comm->deferred_message, sizeof comm->deferred_message, "%s",
                 posdiv_error_message());
}

static int severity(posdiv_status status) {
  return status == POSDIV_OK                   ? 0
         : status == POSDIV_STOPPED            ? 1
         : status == POSDIV_ERROR_INADMISSIBLE ? 2
                                               : 3;
}

/* The others add zeros to the status and message of one rank. */
static posdiv_status share_failure(const pd_comm *comm, bool own, posdiv_status status) {
  double failure[1 + PD_MESSAGE_SIZE] = {own ? status : 0};
  char message[PD_MESSAGE_SIZE] = "";
  if (own)
    (void)snprintf(message, sizeof message, "%s", posdiv_error_message());
  for (int i = 0; i < PD_MESSAGE_SIZE; ++i)
    failure[1 + i] = message[i];
  PD_TRY(pd_comm_sum(comm, 1 + PD_MESSAGE_SIZE, failure));
  for (int i = 0; i < PD_MESSAGE_SIZE - 1; ++i)
    message[i] = (char)failure[1 + i];
  return PD_FAIL((posdiv_status)failure[0], "%s", message);
}

posdiv_status pd_comm_agree(const pd_comm *comm, posdiv_status status) {
  if (comm->deferred != POSDIV_OK) {
    status = PD_FAIL(comm->deferred, "%s", comm->deferred_message);
    ((pd_comm *)comm)->deferred = POSDIV_OK;
  }
  if (comm->size == 1)
    return status;
  /* Among equals the lowest rank has the largest claim. */
  const double claim = (double)severity(status) * comm->size - comm->rank;
  double largest = claim;
  PD_TRY(pd_comm_max(comm, 1, &largest));
  return largest > 0 ? share_failure(comm, claim == largest, status) : status;
}

static void call_host(pd_comm *comm, posdiv_halos_fn call, const char *name,
                      const posdiv_halos *halos) {
  if (call == NULL || comm->size == 1 || comm->failed_call != NULL)
    return;
  const int code = call(comm->host.context, halos);
  if (code != 0)
    pd_comm_defer(comm, PD_FAIL(POSDIV_ERROR_CALLBACK,
                                "the transport's %s callback returned %d on rank %d", name, code,
                                comm->rank));
}

void pd_comm_start_halos(pd_comm *comm, const posdiv_halos *halos) {
  if (comm->distributed)
    pd_mpi_start_halos(comm, halos);
  else
    call_host(comm, comm->host.start, "start", halos);
}

void pd_comm_finish_halos(pd_comm *comm, const posdiv_halos *halos) {
  if (comm->distributed)
    pd_mpi_finish_halos(comm);
  else
    call_host(comm, comm->host.finish, "finish", halos);
}
