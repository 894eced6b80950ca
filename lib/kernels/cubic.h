/* At degree 2 the three Radau nodes miss part of the cubic that a constrained component has along
 * its own axis. That part has no mean over either half and vanishes at the centre, so it reaches
 * only the targets' quadratic mode along that axis, which the constraint leaves free. Restoring it
 * in the induction flux keeps a uniform flow along z from making a field along z. */
#ifndef PD_KERNELS_CUBIC_H
#define PD_KERNELS_CUBIC_H

#include "kernels/load.h"

/* Term 2 d + i goes from the cubic along d to the component i + 1 places after d. */
enum { CUBIC_TERMS = PD_RULE == PD_RULE_RADAU && DEGREE == 2 && DIM > 1 ? 2 * DIM : 0 };

PD_INLINE int cubic_component(int term) {
  return (term / 2 + 1 + term % 2) % 3;
}

PD_INLINE int cubic_stored_at(int term) {
  const int d = term / 2;
  const int c = cubic_component(term);
  const int mode[3] = {d == 0 ? 2 : 0, d == 1 ? 2 : 0, d == 2 ? 2 : 0};
  if (c < DIM)
    return pd_face_at(DIM, DEGREE, c) + pd_face_index(DIM, DEGREE, c, mode[0], mode[1], mode[2]);
  return pd_fluid_at(DIM, DEGREE, PD_FIELD + c) +
         pd_mode_index(DIM, DEGREE, mode[0], mode[1], mode[2]);
}

/* Values by quadrant, whose mean over a target is the term. A face takes the donor below alone. */
PD_INLINE void find_cubic_terms(const pd_job *job, const polynomials *cell, const vec *per_length,
                                vec (*terms)[QUADRANTS]) {
  const vec scale = (-2 * job->tau * job->rule->missed_cubic) / cell->bundle[PD_DENSITY];
  PD_UNROLL_LINE
  for (int term = 0; term < CUBIC_TERMS; ++term) {
    const int d = term / 2;
    const int c = cubic_component(term);
    const vec cubic = cell->field[d][pd_mode_index_with(DIM, DEGREE + 1, d, 3, 0, 0, 0)];
    vec value =
        scale * per_length[d] * cubic * cell->bundle[pd_fluid_at(DIM, DEGREE, PD_MOMENTUM + c)];
    if (MAPPED)
      value *= c < DIM ? narrowing(&cell->where, c) : 1 / METRIC_PRODUCT(&cell->where, size);
    PD_UNROLL_LINE
    for (int q = 0; q < QUADRANTS; ++q)
      terms[term][q] = c >= DIM                            ? value
                       : (q & (QUADRANTS >> (c + 1))) != 0 ? value + value
                                                           : splat(0);
  }
}

#endif
