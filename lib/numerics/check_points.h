/* The points of one quadrant, [0, 1]^dimension, at which the paper's limiter checks positivity on
 * top of the flux nodes: those of the cell average decomposition, and the vertices. The other
 * quadrants are its mirror images. */
#ifndef PD_NUMERICS_CHECK_POINTS_H
#define PD_NUMERICS_CHECK_POINTS_H

#include "numerics/cad.h"
#include "numerics/modes.h"

enum {
  PD_MAX_CHECK_POINTS = PD_CAD_MAX_NODES + 6 * (PD_MAX_DEGREE_3D + 1) * (PD_MAX_DEGREE_3D + 1) + 8
};

/* Rows hold the modes of degree <= k + 1. */
typedef struct {
  int count;
  double weight[PD_MAX_CHECK_POINTS];
  double basis[PD_MAX_CHECK_POINTS][PD_MAX_MODES];
  double quadrant_mean[PD_MAX_MODES];
  double cad_excess[PD_MAX_MODES]; /* the decomposition's sum less that mean */
} pd_check_points;

void pd_check_points_build(int dimension, int degree, const pd_cad *cad, pd_check_points *points);

#endif
