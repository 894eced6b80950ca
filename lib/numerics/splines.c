#include "numerics/splines.h"

#include "numerics/quadrature.h"

#include <math.h>
#include <stddef.h>

/* The splines of an order that reach an interval, lowest first, at the share x of it. */
static void find_values(int order, double x, double *values) {
  values[0] = 1;
  for (int n = 1; n < order; ++n) {
    values[n] = 0;
    for (int i = n; i >= 0; --i)
      values[i] = ((i > 0 ? (x + n - i) * values[i - 1] : 0) + (i + 1 - x) * values[i]) / n;
  }
}

static void add_point(pd_splines *splines, int degree, int interval, double x, double weight) {
  const int order = splines->order;
  double basis[PD_MAX_DEGREE + 1];
  double values[PD_MAX_SPLINE_ORDER] = {0};
  double lower[PD_MAX_SPLINE_ORDER + 1] = {0};
  pd_legendre(degree, 2 * (interval + x) / splines->intervals - 1, basis, NULL);
  find_values(order, x, values);
  find_values(order - 1, x, lower + 1);
  for (int m = 0; m <= degree; ++m) {
    const double share = (2 * m + 1) * basis[m] * weight / splines->intervals;
    for (int i = 0; i < order; ++i) {
      splines->value[m][interval + i] += share * values[i];
      splines->slope[m][interval + i] += share * (lower[i] - lower[i + 1]);
    }
  }
}

void pd_splines_build(int order, int intervals, int degree, pd_splines *splines) {
  enum { POINTS = (PD_MAX_SPLINE_ORDER + PD_MAX_DEGREE + 1) / 2 };
  double nodes[POINTS];
  double weights[POINTS];
  *splines = (pd_splines){.order = order, .intervals = intervals, .width = intervals + order - 1};
  pd_gauss(POINTS, nodes, weights);
  for (int interval = 0; interval < intervals; ++interval)
    for (int n = 0; n < POINTS; ++n)
      add_point(splines, degree, interval, 0.5 * (1 + nodes[n]), weights[n]);
}

double pd_splines_gain(int order, double angle) {
  double values[PD_MAX_SPLINE_ORDER] = {0};
  find_values(order, 0, values);
  double gain = 0;
  for (int i = 0, distance = 1 - order / 2; i < order; ++i, ++distance)
    gain += values[i] * cos(angle * distance);
  return gain;
}
