/* Whether a rank's blocks can have a degree. */
#include "block/layout.h"

#include "core/error.h"
#include "core/pools.h"

#include <limits.h>
#include <stdio.h>

static double block_doubles(const posdiv_mesh *mesh, const pd_block *block, int degree) {
  double doubles = pd_fluid_at(mesh->dimension, degree, PD_VARIABLES + mesh->scalars);
  for (int d = 0; d < mesh->dimension; ++d)
    doubles *= block->cells[d] + PD_EXTRA_SLOTS;
  return doubles;
}

/* MPI counts in int. A halo is a layer of bundles, and less than that again for the faces. */
static posdiv_status check_halos(const posdiv_mesh *mesh, int degree) {
  const int *const cells = mesh->blocks->cells;
  for (int d = 0; d < mesh->dimension; ++d) {
    const double doubles =
        2 * block_doubles(mesh, mesh->blocks, degree) / (cells[d] + PD_EXTRA_SLOTS);
    if (mesh->ranks[d] > 1 && doubles > INT_MAX)
      return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                     "a block of %d x %d x %d cells has too large a halo along %c for one message; "
                     "split the other axes over more ranks",
                     cells[0], cells[1], cells[2], "xyz"[d]);
  }
  return POSDIV_OK;
}

/* A run holds the state and the registers of the default integrator: two, or three from degree 3.
 */
static posdiv_status check_memory(const posdiv_mesh *mesh, int degree) {
  const double surely_fits = 1e7;
  const int copies = degree < 3 ? 3 : 4;
  double bytes = 0;
  for (int b = 0; b < mesh->block_count; ++b)
    bytes += 2.0 * copies * block_doubles(mesh, mesh->blocks + b, degree) * sizeof(double);
  if (bytes < surely_fits)
    return POSDIV_OK;
  const int sharers = mesh->comm.distributed ? mesh->comm.memory_sharers : 1;
  const double limit = mesh->comm.distributed ? mesh->comm.memory : pd_memory_limit("");
  if (bytes * sharers <= limit)
    return POSDIV_OK;
  char sharing[32] = "";
  char others[32] = "";
  if (sharers > 1)
    (void)snprintf(sharing, sizeof sharing, " for %d ranks", sharers);
  if (mesh->block_count > 1)
    (void)snprintf(others, sizeof others, ", with %d others,", mesh->block_count - 1);
  const int *const cells = mesh->blocks->cells;
  return PD_FAIL(POSDIV_ERROR_MEMORY,
                 "a block of %d x %d x %d cells%s at degree %d needs %.3g GB of memory, and this "
                 "machine or job has %.3g GB%s",
                 cells[0], cells[1], cells[2], others, degree, bytes / 1e9, limit / 1e9, sharing);
}

posdiv_status pd_check_degree(const posdiv_mesh *mesh, int degree) {
  const int highest = mesh->dimension == 3 ? PD_MAX_DEGREE_3D : PD_MAX_DEGREE;
  if (degree < 1 || degree > highest)
    return PD_FAIL(degree < 1 ? POSDIV_ERROR_ARGUMENT : POSDIV_ERROR_UNSUPPORTED,
                   "the degree is %d; in %dD it must be 1 to %d", degree, mesh->dimension, highest);
  if (pd_mesh_mapped(mesh) && degree > PD_MAX_MAPPED_DEGREE)
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                   "the degree is %d; on a stretched or curvilinear mesh it must be 1 to %d",
                   degree, PD_MAX_MAPPED_DEGREE);
  PD_TRY(check_halos(mesh, degree));
  return check_memory(mesh, degree);
}
