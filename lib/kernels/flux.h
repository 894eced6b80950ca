/* Step 5 of the paper: the fluxes at the limited point values. Each variable's are found just
 * before they are integrated, as all of them together would not fit in the nearest cache. */
#ifndef PD_KERNELS_FLUX_H
#define PD_KERNELS_FLUX_H

#include "kernels/nodes.h"

/* The gas pressure is `factor` times `thermal`. */
PD_INLINE void find_total_pressure(const node_values *nodes, const vec *thermal, double factor,
                                   vec *total) {
  for (int n = 0; n < NODES; ++n)
    total[n] = factor * thermal[n] + nodes->magnetic[n];
}

/* The flux of field component c along d. Both orders take the same products, since the constraint
 * needs one electric field for both components. It does not end in a product, which could fuse
 * into the sum with its mirror image and break the symmetry. */
PD_INLINE vec induction(const vec *u, vec inverse, int d, int c) {
  const int low = d < c ? d : c;
  const int high = d < c ? c : d;
  const vec electric = (u[PD_MOMENTUM + low] * inverse) * u[PD_FIELD + high] -
                       u[PD_FIELD + low] * (u[PD_MOMENTUM + high] * inverse);
  return d < c ? electric : -electric;
}

/* Of variable v along d, at node n. */
PD_INLINE vec step5_evaluate_flux(const node_values *nodes, const vec *total_pressure, int n, int v,
                                  int d) {
  vec u[PD_VARIABLES];
  node_state(nodes, n, u);
  const vec *const momentum = u + PD_MOMENTUM;
  const vec *const field = u + PD_FIELD;
  const vec inverse = nodes->inverse_density[n];
  if (v == PD_DENSITY)
    return momentum[d];
  if (v == PD_ENERGY)
    return momentum[d] * (inverse * (u[PD_ENERGY] + total_pressure[n])) -
           field[d] * (inverse * dot(momentum, field));
  if (v >= PD_FIELD)
    return v == PD_FIELD + d ? splat(0) : induction(u, inverse, d, v - PD_FIELD);
  const int c = v - PD_MOMENTUM;
  const vec velocity = momentum[c] * inverse;
  return c == d ? momentum[d] * velocity + (total_pressure[n] - field[d] * field[d])
                : momentum[d] * velocity - field[d] * field[c];
}

#endif
