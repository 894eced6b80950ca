/* Step 5 of the paper: the fluxes at the limited point values. */
#ifndef PD_KERNELS_FLUX_H
#define PD_KERNELS_FLUX_H

#include "kernels/nodes.h"

/* The gas pressure is `factor` times `thermal`. A field component has no flux along itself, and
 * that entry is not written. */
PD_NOINLINE void step5_evaluate_fluxes(const node_values *restrict nodes,
                                       const vec *restrict thermal, double factor,
                                       vec (*restrict flux)[PD_VARIABLES][NODES]) {
  for (int n = 0; n < NODES; ++n) {
    vec u[PD_VARIABLES];
    node_state(nodes, n, u);
    const vec *const momentum = u + PD_MOMENTUM;
    const vec *const field = u + PD_FIELD;
    const vec inverse = nodes->inverse_density[n];
    const vec velocity[3] = {momentum[0] * inverse, momentum[1] * inverse, momentum[2] * inverse};
    const vec pressure = factor * thermal[n] + nodes->magnetic[n];
    const vec enthalpy = u[PD_ENERGY] + pressure;
    const vec alignment = dot(velocity, field);
    PD_UNROLL_LINE
    for (int d = 0; d < DIM; ++d) {
      flux[d][PD_DENSITY][n] = momentum[d];
      flux[d][PD_ENERGY][n] = velocity[d] * enthalpy - field[d] * alignment;
      flux[d][PD_MOMENTUM + d][n] = momentum[d] * velocity[d] + (pressure - field[d] * field[d]);
      /* Each pair is computed once: the constraint needs one electric field for both components. */
      PD_UNROLL_LINE
      for (int c = d + 1; c < 3; ++c) {
        const vec stress = momentum[d] * velocity[c] - field[d] * field[c];
        const vec electric = velocity[d] * field[c] - field[d] * velocity[c];
        flux[d][PD_MOMENTUM + c][n] = stress;
        flux[d][PD_FIELD + c][n] = electric;
        if (c < DIM) {
          flux[c][PD_MOMENTUM + d][n] = stress;
          flux[c][PD_FIELD + d][n] = -electric;
        }
      }
    }
  }
}

#endif
