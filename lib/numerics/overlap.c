#include "numerics/overlap.h"

#include "numerics/quadrature.h"

#include <stdbool.h>
#include <stddef.h>

static bool is_whole(pd_interval part) {
  return part.lower == -1 && part.upper == 1;
}

static double point_in(pd_interval part, double node) {
  return 0.5 * ((part.upper + part.lower) + (part.upper - part.lower) * node);
}

void pd_overlap_build(int target_degree, pd_interval target, int source_degree, pd_interval source,
                      pd_overlap *overlap) {
  const int count = (target_degree + source_degree) / 2 + 1;
  const double share = 0.5 * (target.upper - target.lower);
  double node[PD_MAX_POINTS];
  double weight[PD_MAX_POINTS];
  pd_gauss(count, node, weight);
  *overlap = (pd_overlap){{{0}}};
  for (int j = 0; j < count; ++j) {
    double in_target[PD_MAX_DEGREE + 2];
    double in_source[PD_MAX_DEGREE + 2];
    pd_legendre(target_degree, point_in(target, node[j]), in_target, NULL);
    pd_legendre(source_degree, point_in(source, node[j]), in_source, NULL);
    for (int t = 0; t <= target_degree; ++t)
      for (int s = 0; s <= source_degree; ++s)
        overlap->weight[t][s] += (2 * t + 1) * share * weight[j] * in_target[t] * in_source[s];
  }
  /* What orthogonality makes exact is kept so. */
  overlap->weight[0][0] = share;
  for (int t = 0; t <= target_degree; ++t)
    for (int s = 0; s <= source_degree; ++s)
      if ((t > s && is_whole(target)) || (s > t && is_whole(source)))
        overlap->weight[t][s] = 0;
      else if (t == s && is_whole(target) && is_whole(source))
        overlap->weight[t][s] = 1;
}
