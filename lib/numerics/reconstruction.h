/* The divergence-free field of a cell from its face and cell moments, in closed form (see
 * doc/method.md). The includer defines PD_REAL as double or as a vector of cells. */
#ifndef PD_NUMERICS_RECONSTRUCTION_H
#define PD_NUMERICS_RECONSTRUCTION_H

#include "numerics/modes.h"

typedef PD_REAL pd_real;

typedef struct {
  const pd_real *lower[3]; /* per component: moments of degree <= k on the faces normal to it */
  const pd_real *upper[3];
  const pd_real *inner[3]; /* and its cell moments of degree <= k - 2 */
} pd_field_moments;

/* The coefficient of degree k + 1 in component d, with degree r + 1 along d, that cancels the
 * divergence which the other components' top face moments leave. (mx, my, mz) has r along d. */
PD_INLINE pd_real pd_cancelling_term(int dimension, int k, const double aspect[3][3],
                                     const pd_field_moments *field, int d, int mx, int my, int mz) {
  const int r = pd_along(d, mx, my, mz);
  pd_real sum = {0};
  PD_UNROLL
  for (int e = 0; e < dimension; ++e) {
    if (e == d || pd_along(e, mx, my, mz) != 0)
      continue;
    const int face = pd_face_index(dimension, k, e, mx, my, mz);
    sum += aspect[d][e] * (field->upper[e][face] - field->lower[e][face]);
  }
  return sum * (-0.5 * r / (k * (2 * r + 1)));
}

/* The mean of component d, for k >= 2, which the divergence theorem fixes. */
PD_INLINE pd_real pd_mean_from_faces(int dimension, int k, const double aspect[3][3],
                                     const pd_field_moments *field, int d) {
  pd_real mean = 0.5 * (field->upper[d][0] + field->lower[d][0]);
  PD_UNROLL
  for (int e = 0; e < dimension; ++e) {
    const int slope = pd_face_index(dimension, k, e, d == 0, d == 1, d == 2);
    if (e != d)
      mean += aspect[d][e] / 6 * (field->upper[e][slope] - field->lower[e][slope]);
  }
  return mean;
}

/* Writes component d as modes of degree <= k + 1. aspect[d][e] is dx_d / dx_e. */
PD_INLINE void pd_reconstruct(int dimension, int k, const double aspect[3][3],
                              const pd_field_moments *field, int d, pd_real *restrict modes) {
  const pd_real zero = {0};
  PD_FOR_MODES (dimension, k + 1, mx, my, mz) {
    if (pd_along(d, mx, my, mz) != 0)
      continue;
    const int r = k - mx - my - mz;
    if (r < 0) {
      modes[pd_mode_index(dimension, k + 1, mx, my, mz)] = zero;
      continue;
    }
    const int face = pd_face_index(dimension, k, d, mx, my, mz);
    pd_real even = 0.5 * (field->upper[d][face] + field->lower[d][face]);
    pd_real odd = 0.5 * (field->upper[d][face] - field->lower[d][face]);
    PD_UNROLL
    for (int m = 0; m <= r - 2; ++m) {
      const pd_real moment =
          field->inner[d][pd_mode_index_with(dimension, k - 2, d, m, mx, my, mz)];
      modes[pd_mode_index_with(dimension, k + 1, d, m, mx, my, mz)] = moment;
      if (m % 2 == 0)
        even -= moment;
      else
        odd -= moment;
    }
    pd_real top = r % 2 == 0 ? odd : even;
    if (r > 0) {
      const pd_real rest = top;
      top = pd_cancelling_term(dimension, k, aspect, field, d, d == 0 ? r : mx, d == 1 ? r : my,
                               d == 2 ? r : mz);
      modes[pd_mode_index_with(dimension, k + 1, d, r - 1, mx, my, mz)] = rest - top;
    }
    modes[pd_mode_index_with(dimension, k + 1, d, r, mx, my, mz)] = r % 2 == 0 ? even : odd;
    modes[pd_mode_index_with(dimension, k + 1, d, r + 1, mx, my, mz)] = top;
  }
}

#endif
