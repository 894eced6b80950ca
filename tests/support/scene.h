/* A smooth flow on the unit box that suits every kind of boundary, on one process or several. Any
 * failure fails the test. */
#ifndef TEST_SCENE_H
#define TEST_SCENE_H

#include <posdiv/posdiv.h>
#include <stdbool.h>

typedef struct {
  int dimension;
  int degree;
  int cells[3];
  /* A letter for each side, in order: periodic, outflow, wall, mirror, or inflow over an outflow.
   */
  const char *sides;
  double beta; /* scales the pressure; 0 stands for 1 */
  posdiv_cad cad;
  bool sources;
  posdiv_azimuth azimuth; /* unless 0, of a Keplerian box, whose x sides may be shearing, s */
} scene;

/* The primitives, with the whole field. The context is the scene. */
int scene_exact(void *context, double time, size_t count, const double *points, double *values);

/* The scene's ideal gas, as a callback. It returns the int that the context points to. */
int scene_gas(void *context, size_t count, const double *density, const double *energy,
              double *pressure, double *by_density, double *by_energy);

/* With *mesh NULL, a serial one is made. Its boundaries are set here, so it must be new. */
posdiv_state *scene_empty_state(const scene *setup, posdiv_mesh **mesh);
posdiv_state *scene_state(const scene *setup, posdiv_mesh **mesh);

/* With both limiters. */
posdiv_stepper *scene_stepper(const scene *setup, posdiv_mesh *mesh);
void scene_advance(const scene *setup, posdiv_mesh *mesh, posdiv_state *state, int steps);

/* A scene with its mesh and projected state, on one process. */
typedef struct {
  scene setup;
  posdiv_mesh *mesh;
  posdiv_state *state;
} staged;

/* Small meshes of unequal sides, for each entry of support/shapes.h. The second round of shapes has
 * open sides, walls and mirrors. */
scene scene_of_shape(int index);

staged stage(scene setup);
void unstage(staged *self);

/* Checks that two states agree in their checksums and in every diagnostic of the run record. */
void assert_same_run(const posdiv_state *a, const posdiv_state *b);

#endif
