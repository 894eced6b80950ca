#include "numerics/sampling.h"

#include "numerics/quadrature.h"

#include <stddef.h>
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

#define UNROLLED _Pragma("GCC unroll 5")

/* Working from a reference value makes the moments of a constant exact. */
PD_INLINE void reduce_line(const pd_sampling *restrict sampling, int gauss, double *restrict line,
                           ptrdiff_t stride) {
  const int last = gauss - 1;
  const double reference = (line[0] + line[last * stride]) / 2;
  double folded[2][PD_MAX_AXIS_SAMPLES];
  UNROLLED
  for (int j = 0; j <= last / 2; ++j) {
    const double weight = sampling->weight[j] * (2 * j == last ? 0.5 : 1);
    const double below = line[j * stride];
    const double above = line[(last - j) * stride];
    folded[0][j] = weight * ((below - reference) + (above - reference));
    folded[1][j] = weight * (below - above);
  }
  UNROLLED
  for (int m = 0; m <= last; ++m) {
    double sum = 0;
    UNROLLED
    for (int j = 0; j <= last / 2; ++j)
      sum += sampling->basis[m][j] * folded[m % 2][j];
    line[m * stride] = m == 0 ? reference + sum : (2 * m + 1) * sum;
  }
}

PD_INLINE void evaluate_line(const pd_sampling *restrict sampling, int gauss, double *restrict line,
                             ptrdiff_t stride) {
  const int last = gauss - 1;
  double modes[PD_MAX_AXIS_SAMPLES];
  UNROLLED
  for (int m = 0; m <= last; ++m)
    modes[m] = line[m * stride];
  UNROLLED
  for (int j = 0; j <= last / 2; ++j) {
    double parts[2] = {0, 0};
    UNROLLED
    for (int m = 0; m <= last; ++m)
      parts[m % 2] += sampling->basis[m][j] * modes[m];
    line[j * stride] = parts[0] + parts[1];
    line[(last - j) * stride] = parts[0] - parts[1];
  }
}

PD_INLINE void transform_with(const pd_sampling *sampling, int gauss, int line, bool reducing,
                              double *tensor) {
  const int count = sampling->count;
  for (int stride = 1; stride < count; stride *= line)
    for (int start = 0; start < count; start += stride * line)
      for (int i = start; i < start + stride; ++i)
        if (reducing)
          reduce_line(sampling, gauss, tensor + i, stride);
        else
          evaluate_line(sampling, gauss, tensor + i, stride);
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
