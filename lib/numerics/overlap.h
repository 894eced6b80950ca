/* Legendre polynomials of two cells that overlap along an axis. */
#ifndef PD_NUMERICS_OVERLAP_H
#define PD_NUMERICS_OVERLAP_H

#include "numerics/modes.h"

/* The part of a cell, scaled to [-1, 1], between two points. */
typedef struct {
  double lower;
  double upper;
} pd_interval;

/* weight[t][s] is what the source's mode s adds to the target's mode t. */
typedef struct {
  double weight[PD_MAX_DEGREE + 2][PD_MAX_DEGREE + 2];
} pd_overlap;

/* The two intervals are the same stretch of the axis, as each cell sees it. */
void pd_overlap_build(int target_degree, pd_interval target, int source_degree, pd_interval source,
                      pd_overlap *overlap);

#endif
