/* Between the Gauss samples and the Legendre moments of one line of a tensor, in place. Only the
 * first `modes` moments are written or read. The includer defines PD_REAL as double or as a pack.
 */
#ifndef PD_NUMERICS_SAMPLING_LINE_H
#define PD_NUMERICS_SAMPLING_LINE_H

#include "numerics/sampling.h"

#include <stddef.h>

typedef PD_REAL pd_sample;

#define PD_UNROLL_LINE _Pragma("GCC unroll 5")

/* Working from a reference value makes the moments of a constant exact. */
PD_INLINE void pd_reduce_line(const pd_sampling *restrict sampling, int gauss, int modes,
                              pd_sample *restrict line, ptrdiff_t stride) {
  const int last = gauss - 1;
  const pd_sample reference = (line[0] + line[last * stride]) / 2;
  pd_sample folded[2][PD_MAX_AXIS_SAMPLES];
  PD_UNROLL_LINE
  for (int j = 0; j <= last / 2; ++j) {
    const double weight = sampling->weight[j] * (2 * j == last ? 0.5 : 1);
    const pd_sample below = line[j * stride];
    const pd_sample above = line[(last - j) * stride];
    folded[0][j] = weight * ((below - reference) + (above - reference));
    folded[1][j] = weight * (below - above);
  }
  PD_UNROLL_LINE
  for (int m = 0; m <= last; ++m) {
    if (m >= modes)
      return;
    pd_sample sum = {0};
    PD_UNROLL_LINE
    for (int j = 0; j <= last / 2; ++j)
      sum += sampling->basis[m][j] * folded[m % 2][j];
    line[m * stride] = m == 0 ? reference + sum : (2.0 * m + 1) * sum;
  }
}

PD_INLINE void pd_evaluate_line(const pd_sampling *restrict sampling, int gauss, int modes,
                                pd_sample *restrict line, ptrdiff_t stride) {
  const int last = gauss - 1;
  pd_sample parts[PD_MAX_AXIS_SAMPLES][2];
  PD_UNROLL_LINE
  for (int j = 0; j <= last / 2; ++j)
    parts[j][0] = parts[j][1] = (pd_sample){0};
  PD_UNROLL_LINE
  for (int m = 0; m <= last; ++m) {
    if (m >= modes)
      break;
    PD_UNROLL_LINE
    for (int j = 0; j <= last / 2; ++j)
      parts[j][m % 2] += sampling->basis[m][j] * line[m * stride];
  }
  PD_UNROLL_LINE
  for (int j = 0; j <= last / 2; ++j) {
    line[j * stride] = parts[j][0] + parts[j][1];
    line[(last - j) * stride] = parts[j][0] - parts[j][1];
  }
}

#endif
