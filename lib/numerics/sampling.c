#include "numerics/sampling.h"

#include "numerics/quadrature.h"

#define PD_REAL double
#include "numerics/sampling_line.h"

#include <string.h>

static void build(int dimension, int degree, int gauss, bool ends, pd_sampling *sampling) {
  *sampling = (pd_sampling){.dimension = dimension, .degree = degree, .ends = ends, .count = 1};
  sampling->gauss = gauss;
  sampling->line = sampling->gauss + (ends ? 2 : 0);
  for (int d = 0; d < dimension; ++d)
    sampling->count *= sampling->line;
  pd_gauss(sampling->gauss, sampling->node, sampling->weight);
  if (ends) {
    sampling->node[gauss] = -1;
    sampling->node[gauss + 1] = 1;
  }
  for (int j = 0; j < sampling->gauss; ++j) {
    double values[PD_MAX_DEGREE + 2];
    pd_legendre(degree + 1, sampling->node[j], values, NULL);
    for (int m = 0; m <= degree + 1; ++m)
      sampling->basis[m][j] = values[m];
  }
}

void pd_sampling_build(int dimension, int degree, bool ends, pd_sampling *sampling) {
  build(dimension, degree, degree + 2, ends, sampling);
}

void pd_sampling_build_fine(int dimension, int degree, pd_sampling *sampling) {
  build(dimension, degree, degree + 4, false, sampling);
}

double pd_sampling_locate(const pd_sampling *sampling, int i, int *place) {
  double weight = 1;
  place[0] = place[1] = place[2] = 0;
  for (int d = sampling->dimension - 1; d >= 0; --d) {
    place[d] = i % sampling->line;
    i /= sampling->line;
    weight *= sampling->weight[place[d]];
  }
  return weight;
}

PD_INLINE void transform_with(const pd_sampling *sampling, int gauss, int line, bool reducing,
                              double *tensor) {
  const int count = sampling->count;
  for (int stride = 1; stride < count; stride *= line)
    for (int start = 0; start < count; start += stride * line)
      for (int i = start; i < start + stride; ++i)
        if (reducing)
          pd_reduce_line(sampling, gauss, gauss, tensor + i, stride);
        else
          pd_evaluate_line(sampling, gauss, gauss, tensor + i, stride);
}

/* The sizes of degrees 2 and 3 are spelt out, so that their loops unroll. */
PD_INLINE void transform(const pd_sampling *sampling, bool reducing, double *tensor) {
  if (sampling->gauss == 4)
    transform_with(sampling, 4, sampling->line, reducing, tensor);
  else if (sampling->gauss == 5)
    transform_with(sampling, 5, sampling->line, reducing, tensor);
  else
    transform_with(sampling, sampling->gauss, sampling->line, reducing, tensor);
}

void pd_sampling_reduce(const pd_sampling *sampling, double *tensor) {
  transform(sampling, true, tensor);
}

void pd_sampling_project(const pd_sampling *sampling, double *samples, double *modes) {
  pd_sampling_reduce(sampling, samples);
  PD_FOR_MODES (sampling->dimension, sampling->degree, mx, my, mz)
    *modes++ = samples[pd_sampling_index(sampling, mx, my, mz)];
}

void pd_sampling_evaluate(const pd_sampling *sampling, const double *modes, double *samples) {
  memset(samples, 0, (size_t)sampling->count * sizeof *samples);
  PD_FOR_MODES (sampling->dimension, sampling->degree + 1, mx, my, mz)
    samples[pd_sampling_index(sampling, mx, my, mz)] = *modes++;
  transform(sampling, false, samples);
}
