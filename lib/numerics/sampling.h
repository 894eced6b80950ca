/* Legendre moments of a function from its values on a tensor grid of Gauss points, and back. Sums
 * are taken in mirrored pairs, so mirrored data give exactly mirrored results. */
#ifndef PD_NUMERICS_SAMPLING_H
#define PD_NUMERICS_SAMPLING_H

#include "numerics/modes.h"

#include <stdbool.h>

enum {
  PD_MAX_AXIS_SAMPLES = PD_MAX_DEGREE + 4,
  PD_MAX_SAMPLES = (PD_MAX_DEGREE_3D + 4) * (PD_MAX_DEGREE_3D + 4) * (PD_MAX_DEGREE_3D + 4)
};

/* Along each axis: k + 2 Gauss points and then, if `ends`, the two ends. Tensors have x slowest. */
typedef struct {
  int dimension;
  int degree;
  bool ends;
  int gauss;
  int line;  /* samples along an axis */
  int count; /* samples in all */
  double node[PD_MAX_AXIS_SAMPLES];
  double weight[PD_MAX_AXIS_SAMPLES];
  double basis[PD_MAX_DEGREE + 2][PD_MAX_AXIS_SAMPLES];
} pd_sampling;

void pd_sampling_build(int dimension, int degree, bool ends, pd_sampling *sampling);

/* With k + 4 Gauss points, for integrals of an absolute value, which has kinks. Not for moments. */
void pd_sampling_build_fine(int dimension, int degree, pd_sampling *sampling);

/* The place along each axis of sample i, and its weight in the cell's mean. */
double pd_sampling_locate(const pd_sampling *sampling, int i, int *place);

/* Replaces the samples, along each axis, by moments 0 to k + 1; values at the ends stay. */
void pd_sampling_reduce(const pd_sampling *sampling, double *tensor);

/* The modes of total degree <= k of the sampled function. This overwrites the samples. */
void pd_sampling_project(const pd_sampling *sampling, double *samples, double *modes);

/* The samples of a polynomial with modes of total degree <= k + 1. Not for a sampling with ends. */
void pd_sampling_evaluate(const pd_sampling *sampling, const double *modes, double *samples);

static inline int pd_sampling_index(const pd_sampling *sampling, int ix, int iy, int iz) {
  const int planar = sampling->dimension > 1 ? ix * sampling->line + iy : ix;
  return sampling->dimension > 2 ? planar * sampling->line + iz : planar;
}

#endif
