/* Meshes on an MPI communicator. This is the only header that needs mpi.h. */
#ifndef POSDIV_MPI_H
#define POSDIV_MPI_H

#include <mpi.h>
#include <posdiv/mesh.h>

/* posdiv_mesh_create_distributed for a C communicator. The host initialises MPI, with at least
 * MPI_THREAD_FUNNELED, and destroys every handle before it finalises. Collective. */
static inline posdiv_status posdiv_mesh_create_mpi(MPI_Comm communicator, const int *ranks,
                                                   int dimension, const int *cells,
                                                   const double *lower, const double *upper,
                                                   posdiv_mesh **mesh) {
  return posdiv_mesh_create_distributed((int)MPI_Comm_c2f(communicator), ranks, dimension, cells,
                                        lower, upper, mesh);
}

#endif
