/* Polynomials under a weight that is a product of one factor for each axis, as a mapped cell's
 * volume is. The includer defines PD_REAL as double or as a vector of cells. */
#ifndef PD_NUMERICS_WEIGHTED_H
#define PD_NUMERICS_WEIGHTED_H

#include "numerics/modes.h"

#include <stdbool.h>

enum { PD_WEIGHTED_MODES = 4 };

/* Along each axis, the matrix from a polynomial's modes to those of its product with the weight is
 * L U, where U's diagonal is 1. Both keep the total degree, so their inverses go an axis at a time.
 * This holds L below the diagonal, the inverse of L's diagonal, and the inverse of U above it. */
typedef struct {
  PD_REAL along[3][PD_WEIGHTED_MODES][PD_WEIGHTED_MODES];
} pd_solver;

/* A number for each mode along each axis, whose products belong to a cell's modes. */
typedef struct {
  PD_REAL along[3][PD_WEIGHTED_MODES];
} pd_mode_factors;

PD_INLINE void pd_solve_lower(int dimension, int k, const pd_solver *solver,
                              PD_REAL *restrict modes) {
  PD_UNROLL
  for (int d = 0; d < dimension; ++d) {
    PD_FOR_MODES (dimension, k, mx, my, mz) {
      const int m = pd_along(d, mx, my, mz);
      PD_REAL sum = modes[pd_mode_index(dimension, k, mx, my, mz)];
      PD_UNROLL
      for (int l = 0; l < m; ++l)
        sum -= solver->along[d][m][l] * modes[pd_mode_index_with(dimension, k, d, l, mx, my, mz)];
      modes[pd_mode_index(dimension, k, mx, my, mz)] = sum * solver->along[d][m][m];
    }
  }
}

/* With `keep_mean`, the weighted mean stays in place of mode 0. */
PD_INLINE void pd_solve_upper(int dimension, int k, const pd_solver *solver, bool keep_mean,
                              PD_REAL *restrict modes) {
  PD_UNROLL
  for (int d = 0; d < dimension; ++d) {
    PD_FOR_MODES (dimension, k, mx, my, mz) {
      const int m = pd_along(d, mx, my, mz);
      const int highest = keep_mean && mx + my + mz == 0 ? 0 : m + k - mx - my - mz;
      PD_UNROLL
      for (int l = m + 1; l <= highest; ++l)
        modes[pd_mode_index(dimension, k, mx, my, mz)] +=
            solver->along[d][m][l] * modes[pd_mode_index_with(dimension, k, d, l, mx, my, mz)];
    }
  }
}

/* From the modes of a polynomial times the weight to its own. */
PD_INLINE void pd_unweigh(int dimension, int k, const pd_solver *solver, PD_REAL *restrict modes) {
  pd_solve_lower(dimension, k, solver, modes);
  pd_solve_upper(dimension, k, solver, false, modes);
}

PD_INLINE PD_REAL pd_mode_product(int dimension, const pd_mode_factors *factors, int mx, int my,
                                  int mz) {
  PD_REAL product = factors->along[0][mx];
  if (dimension > 1)
    product *= factors->along[1][my];
  if (dimension > 2)
    product *= factors->along[2][mz];
  return product;
}

/* Lists those products in the order of the modes. */
PD_INLINE void pd_list_products(int dimension, int k, const pd_mode_factors *factors,
                                PD_REAL *restrict products) {
  PD_FOR_MODES (dimension, k, mx, my, mz)
    products[pd_mode_index(dimension, k, mx, my, mz)] =
        pd_mode_product(dimension, factors, mx, my, mz);
}

/* The sum of the products of two lists, but for their first entries. */
PD_INLINE PD_REAL pd_sum_beyond_mean(int count, const PD_REAL *modes, const PD_REAL *factors) {
  PD_REAL sum = modes[count - 1] * factors[count - 1];
  PD_UNROLL
  for (int m = count - 2; m > 0; --m)
    sum += modes[m] * factors[m];
  return sum;
}

/* What each stored coefficient of the momentum along phi adds to a cell's mean angular momentum. */
PD_INLINE void pd_list_levers(int dimension, int k, const pd_mode_factors *means,
                              const pd_mode_factors *with_radius, PD_REAL *restrict levers) {
  pd_list_products(dimension, k, with_radius, levers);
  PD_FOR_MODES (dimension, k, mx, my, mz)
    if (mx + my + mz > 0)
      levers[pd_mode_index(dimension, k, mx, my, mz)] -=
          levers[0] * pd_mode_product(dimension, means, mx, my, mz);
}

#endif
