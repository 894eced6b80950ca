/* A mesh in 1 to 3 dimensions, with its boundaries. It is Cartesian and has equal cells, unless the
 * calls of posdiv/geometry.h change that. */
#ifndef POSDIV_MESH_H
#define POSDIV_MESH_H

#include <posdiv/core.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum posdiv_side {
  POSDIV_X_LOWER = 0,
  POSDIV_X_UPPER = 1,
  POSDIV_Y_LOWER = 2,
  POSDIV_Y_UPPER = 3,
  POSDIV_Z_LOWER = 4,
  POSDIV_Z_UPPER = 5
} posdiv_side;

typedef enum posdiv_boundary {
  POSDIV_PERIODIC = 0, /* both sides of a direction, or neither */
  POSDIV_OUTFLOW = 1,
  POSDIV_WALL = 2,     /* conducting and slippery: normal velocity and normal field are odd */
  POSDIV_MIRROR = 3,   /* plane of symmetry: normal velocity and tangential field are odd */
  POSDIV_SHEARING = 4, /* both x sides of a shearing box (posdiv/rotation.h), or neither */
  POSDIV_AXIS = 5      /* of a curvilinear mesh: its axis, its origin or a pole */
} posdiv_boundary;

/* Kinds of work, numbered from 0. Later releases may add more. */
typedef enum posdiv_timer {
  POSDIV_TIMER_STAGES = 0, /* fluxes, the positivity limiter and sources within stages */
  POSDIV_TIMER_COS = 1,
  POSDIV_TIMER_SOURCES = 2,    /* probing them, and following stiff ones */
  POSDIV_TIMER_SURVEYS = 3,    /* signal speeds, minima and the divergence */
  POSDIV_TIMER_HALOS = 4,      /* periodic sides, walls, mirrors and other ranks */
  POSDIV_TIMER_OPEN_SIDES = 5, /* outflows and inflows */
  POSDIV_TIMER_PROJECTION = 6, /* of initial data, with its callbacks */
  POSDIV_TIMER_FILES = 7       /* writing checkpoints and snapshots, and reading checkpoints */
} posdiv_timer;

/* Gives an inflow at a batch of points, which lie within one cell outside the side. `points` and
 * `primitives` are laid out as for posdiv_field_fn. `active` arrives filled with 1; set an entry to
 * 0 where the side's own boundary applies. It is read at the centres of ghost cells and their
 * faces, and an active cell needs valid primitives at all its points. The normal field is not
 * imposed: it follows from div B = 0. Called from the calling thread. Returns 0 on success. */
typedef int (*posdiv_inflow_fn)(void *context, double time, size_t count, const double *points,
                                double *primitives, int *active);

/* Makes a periodic mesh on one process. `cells`, `lower` and `upper` have `dimension` entries, x
 * first. It picks the widest instruction set of the processor, unless the environment variable
 * POSDIV_ISA names one: baseline, avx2 or avx512. The caller owns *mesh. */
posdiv_status posdiv_mesh_create(int dimension, const int *cells, const double *lower,
                                 const double *upper, posdiv_mesh **mesh);

/* As posdiv_mesh_create, split over a communicator given by its Fortran handle; C and C++ hosts use
 * posdiv_mesh_create_mpi of posdiv/mpi.h. `ranks` holds the number of ranks along each direction;
 * an entry of 0, or NULL for all, lets the library choose. The communicator is duplicated. Without
 * MPI in the build this returns POSDIV_ERROR_UNSUPPORTED. Collective. */
posdiv_status posdiv_mesh_create_distributed(int communicator, const int *ranks, int dimension,
                                             const int *cells, const double *lower,
                                             const double *upper, posdiv_mesh **mesh);

/* Releases the caller's reference and sets *mesh to NULL. NULL is allowed. Collective. */
void posdiv_mesh_destroy(posdiv_mesh **mesh);

/* Sets a side's boundary, the same on every rank, before any state or operator is made. */
posdiv_status posdiv_mesh_set_boundary(posdiv_mesh *mesh, posdiv_side side,
                                       posdiv_boundary boundary);

/* Replaces a side's boundary by an inflow wherever the callback says so; NULL removes it. The side
 * may not be periodic. Set it on every rank. */
posdiv_status posdiv_mesh_set_inflow(posdiv_mesh *mesh, posdiv_side side, posdiv_inflow_fn inflow,
                                     void *context);

/* Sets the number of OpenMP threads for work on this mesh. 0, the default, follows OpenMP. */
posdiv_status posdiv_mesh_set_threads(posdiv_mesh *mesh, int threads);

/* The whole mesh, as it was made. Arrays get `dimension` entries; any output may be NULL. */
posdiv_status posdiv_mesh_get_extent(const posdiv_mesh *mesh, int *dimension, int *cells,
                                     double *lower, double *upper);

/* This rank's block: its first cell's index in the whole mesh, from 0, and its number of cells
 * along each direction. Either may be NULL. */
posdiv_status posdiv_mesh_get_block(const posdiv_mesh *mesh, int *first, int *cells);

/* This process's rank, the number of ranks, and its number of threads. Any may be NULL. */
posdiv_status posdiv_mesh_get_parallelism(const posdiv_mesh *mesh, int *rank, int *ranks,
                                          int *threads);

/* The instruction set in use, as a static string: "baseline", "avx2" or "avx512". */
posdiv_status posdiv_mesh_get_isa(const posdiv_mesh *mesh, const char **isa);

/* The wall seconds that this rank has spent on one kind of work on this mesh. No time counts twice.
 */
posdiv_status posdiv_mesh_get_timer(const posdiv_mesh *mesh, posdiv_timer timer, double *seconds);

/* A timer's name, as a static string; NULL past the last. */
const char *posdiv_timer_name(posdiv_timer timer);

#ifdef __cplusplus
}
#endif

#endif
