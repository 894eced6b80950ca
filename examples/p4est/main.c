/* p4est owns the patches, moves their halos, and repartitions halfway through the run. In 2D that
 * is the Orszag-Tang vortex, and with -DDIMENSION=3 a blast with open sides.
 *     mpicc main.c forest.c $(pkg-config --cflags --libs posdiv) -lp4est -lsc -lm
 *     mpirun -n 3 ./a.out LEVEL PATCH_CELLS END
 * The checksum is that of any other split of as many cells, such as one patch at level 0. */
#include "forest.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { DEGREE = 2 };

static int initial_gas(void *context, double time, size_t count, const double *points,
                       double *values) {
  const double turn = 2 * acos(-1);
  (void)context;
  (void)time;
  for (size_t i = 0; i < count; ++i) {
    const double x = points[i];
    const double y = points[count + i];
    if (DIMENSION == 3) {
      const double radius = hypot(hypot(x - 0.5, y - 0.5), points[2 * count + i] - 0.5);
      values[POSDIV_DENSITY * count + i] = 1;
      values[POSDIV_FIELD_X * count + i] = 5;
      values[POSDIV_PRESSURE * count + i] = radius < 0.2 ? 100 : 0.1;
    } else {
      values[POSDIV_DENSITY * count + i] = 25.0 / 9;
      values[POSDIV_VELOCITY_X * count + i] = values[POSDIV_FIELD_X * count + i] = -sin(turn * y);
      values[POSDIV_VELOCITY_Y * count + i] = sin(turn * x);
      values[POSDIV_FIELD_Y * count + i] = sin(2 * turn * x);
      values[POSDIV_PRESSURE * count + i] = 5.0 / 3;
    }
  }
  return 0;
}

/* All that depends on the partition. */
typedef struct {
  posdiv_mesh *mesh;
  posdiv_state *state;
  posdiv_stepper *stepper;
} solver;

static solver solver_create(forest *owner) {
  const int side = owner->patch_cells << owner->level;
  solver made = {NULL, NULL, NULL};
  posdiv_operator *cdg = NULL;
  posdiv_limiter *limiters[2] = {NULL, NULL};
  check(posdiv_mesh_create(DIMENSION, (const int[]){side, side, side}, (const double[]){0, 0, 0},
                           (const double[]){1, 1, 1}, &made.mesh));
  for (int i = 0; i < 6 && DIMENSION == 3; ++i)
    check(posdiv_mesh_set_boundary(made.mesh, (posdiv_side)i, POSDIV_OUTFLOW));
  forest_attach(owner, made.mesh, DEGREE);
  check(posdiv_state_create(made.mesh, DEGREE, &made.state));
  check(posdiv_operator_create(made.mesh, DEGREE, &cdg));
  check(posdiv_limiter_create_cos(cdg, &limiters[0]));
  check(posdiv_limiter_create_positivity(cdg, &limiters[1]));
  check(posdiv_stepper_create(cdg, POSDIV_INTEGRATOR_DEFAULT, &made.stepper));
  for (int i = 0; i < 2; ++i) {
    check(posdiv_stepper_add_limiter(made.stepper, limiters[i]));
    posdiv_limiter_destroy(&limiters[i]);
  }
  posdiv_operator_destroy(&cdg);
  return made;
}

static void solver_destroy(solver *self, forest *owner) {
  posdiv_stepper_destroy(&self->stepper);
  posdiv_state_destroy(&self->state);
  posdiv_mesh_destroy(&self->mesh);
  forest_detach(owner);
}

/* Stands in for a host's measure of its own work. */
static int cost_of(p4est_t *p4est, p4est_topidx_t tree, p4est_quadrant_t *quadrant) {
  (void)p4est;
  (void)tree;
#if DIMENSION == 3
  return quadrant->z < P4EST_ROOT_LEN / 2 ? 1 : 4;
#else
  return quadrant->y < P4EST_ROOT_LEN / 2 ? 1 : 4;
#endif
}

static void advance(const forest *owner, const solver *run, double time) {
  uint64_t checksum = 0;
  const double start = MPI_Wtime();
  check(posdiv_stepper_advance(run->stepper, run->state, time));
  const double seconds = MPI_Wtime() - start;
  check(posdiv_state_checksum(run->state, &checksum));
  if (owner->p4est->mpirank == 0)
    printf("time %g, patches on rank 0: %d, seconds %.3f, checksum %016" PRIx64 "\n", time,
           (int)owner->p4est->local_num_quadrants, seconds, checksum);
}

static void simulate(int level, int patch_cells, double end) {
#if DIMENSION == 3
  p4est_connectivity_t *const box = p8est_connectivity_new_unitcube();
#else
  p4est_connectivity_t *const box = p4est_connectivity_new_periodic();
#endif
  forest owner = {.p4est = p4est_new_ext(MPI_COMM_WORLD, box, 0, level, 1, 0, NULL, NULL),
                  .level = level,
                  .patch_cells = patch_cells};
  solver run = solver_create(&owner);
  check(posdiv_state_project(run.state, initial_gas, NULL, NULL));
  advance(&owner, &run, 0.5 * end);

  cargo parcels = forest_repartition(&owner, run.state, cost_of);
  solver_destroy(&run, &owner);
  run = solver_create(&owner);
  cargo_unload(&parcels, run.state);
  advance(&owner, &run, end);

  solver_destroy(&run, &owner);
  p4est_destroy(owner.p4est);
  p4est_connectivity_destroy(box);
}

int main(int argc, char **argv) {
  const long level = argc == 4 ? strtol(argv[1], NULL, 10) : -1;
  const long patch_cells = argc == 4 ? strtol(argv[2], NULL, 10) : 0;
  if (level < 0 || level > 10 || patch_cells < 1 || patch_cells > 1 << 16) {
    (void)fprintf(stderr, "usage: %s LEVEL PATCH_CELLS END\n", argv[0]);
    return 2;
  }
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  sc_init(MPI_COMM_WORLD, 0, 0, NULL, SC_LP_ERROR);
  p4est_init(NULL, SC_LP_ERROR);
  simulate((int)level, (int)patch_cells, strtod(argv[3], NULL));
  sc_finalize();
  MPI_Finalize();
  return 0;
}
