/* Prints the checksum of a short run from primitive cell averages and faces, which it reads as raw
 * doubles. test_arrays.py does the same in Python. */
#include <inttypes.h>
#include <posdiv/posdiv.h>
#include <stdio.h>

enum { NX = 12, NY = 8 };

int main(void) {
  struct {
    double cells[POSDIV_MHD_VARIABLES][NY][NX];
    double x_faces[NY][NX + 1];
    double y_faces[NY + 1][NX];
  } given;
  if (fread(&given, sizeof given, 1, stdin) != 1)
    return 1;
  const double *cells[POSDIV_MHD_VARIABLES];
  for (int v = 0; v < POSDIV_MHD_VARIABLES; ++v)
    cells[v] = &given.cells[v][0][0];
  const double *const faces[2] = {&given.x_faces[0][0], &given.y_faces[0][0]};

  posdiv_mesh *mesh = NULL;
  posdiv_state *state = NULL;
  posdiv_operator *cdg = NULL;
  posdiv_limiter *damping = NULL;
  posdiv_limiter *positivity = NULL;
  posdiv_stepper *stepper = NULL;
  uint64_t checksum = 0;
  if (posdiv_mesh_create(2, (int[]){NX, NY}, (double[]){0, 0}, (double[]){NX, NY}, &mesh) ||
      posdiv_state_create(mesh, 2, &state) || posdiv_state_set_ideal_gas(state, 1.4) ||
      posdiv_state_import(state, POSDIV_MEAN_PRIMITIVE, cells, NULL, faces, NULL) ||
      posdiv_operator_create(mesh, 2, &cdg) || posdiv_limiter_create_cos(cdg, &damping) ||
      posdiv_limiter_create_positivity(cdg, &positivity) ||
      posdiv_stepper_create(cdg, POSDIV_INTEGRATOR_DEFAULT, &stepper) ||
      posdiv_stepper_add_limiter(stepper, damping) ||
      posdiv_stepper_add_limiter(stepper, positivity) ||
      posdiv_stepper_advance(stepper, state, 2) || posdiv_state_checksum(state, &checksum))
    return puts(posdiv_error_message()) >= 0;
  printf("%016" PRIx64 "\n", checksum);
  return 0;
}
