#include "numerics/quadrature.h"

#include <gsl/gsl_integration.h>
#include <math.h>

void pd_legendre(int degree, double x, double *values, double *slopes) {
  for (int m = 0; m <= degree; ++m) {
    values[m] = m == 0   ? 1
                : m == 1 ? x
                         : ((2 * m - 1) * x * values[m - 1] - (m - 1) * values[m - 2]) / m;
    if (slopes != NULL)
      slopes[m] = m == 0 ? 0 : m * values[m - 1] + x * slopes[m - 1];
  }
}

/* GSL tabulates 2 to 20 points, so this allocates nothing and cannot reach GSL's error handler. */
void pd_gauss(int count, double *nodes, double *weights) {
  if (count == 1) {
    nodes[0] = 0;
    weights[0] = 1;
    return;
  }
  gsl_integration_glfixed_table *const table = gsl_integration_glfixed_table_alloc((size_t)count);
  for (int i = 0; i < count; ++i) {
    (void)gsl_integration_glfixed_point(-1, 1, (size_t)i, &nodes[i], &weights[i], table);
    weights[i] /= 2;
  }
  gsl_integration_glfixed_table_free(table);
}

/* The free nodes are the other roots of P_(n-1) + P_n. GSL's Gauss-Jacobi rule would give them, but
 * it allocates, and aborts through the host's handler when that fails. */
void pd_radau(int count, double *nodes, double *weights) {
  enum { NEWTON_STEPS = 12 };
  const double pi = acos(-1.0);
  double values[PD_MAX_POINTS + 1];
  double slopes[PD_MAX_POINTS + 1];
  for (int i = 0; i < count; ++i) {
    double x = -cos(2 * pi * i / (2 * count - 1));
    for (int step = 0; step < NEWTON_STEPS && i > 0; ++step) {
      pd_legendre(count, x, values, slopes);
      x -= (values[count - 1] + values[count]) / (slopes[count - 1] + slopes[count]);
    }
    pd_legendre(count, x, values, NULL);
    nodes[i] = x;
    weights[i] = (1 - x) / (2.0 * count * count * values[count - 1] * values[count - 1]);
  }
}
