/* B-splines on a lattice of unit spacing, and their Legendre modes in a cell that spans a few of
 * its intervals. A spline of even order p is centred on a point, and reaches p / 2 to either side.
 */
#ifndef PD_NUMERICS_SPLINES_H
#define PD_NUMERICS_SPLINES_H

#include "numerics/modes.h"

enum { PD_MAX_SPLINE_ORDER = 10, PD_MAX_INTERVALS = 4 };
enum { PD_MAX_SPLINES = PD_MAX_INTERVALS + PD_MAX_SPLINE_ORDER - 1 };

typedef struct {
  int order;
  int intervals; /* of a cell */
  int width;     /* the splines that reach a cell, which are counted from the lowest */
  double value[PD_MAX_DEGREE + 1][PD_MAX_SPLINES]; /* [mode][spline] */
  double slope[PD_MAX_DEGREE + 1][PD_MAX_SPLINES];
} pd_splines;

void pd_splines_build(int order, int intervals, int degree, pd_splines *splines);

/* A wave's values on the lattice, over its coefficients. `angle` is its phase over an interval. */
double pd_splines_gain(int order, double angle);

#endif
