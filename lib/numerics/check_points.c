#include "numerics/check_points.h"

#include "numerics/node_rule.h"
#include "numerics/quadrature.h"

/* `node` is on the quadrant scaled to [-1, 1]. */
static void add_point(int dimension, int degree, const double *node, double weight,
                      pd_check_points *points) {
  double values[3][PD_MAX_DEGREE + 2] = {{1}, {1}, {1}};
  for (int d = 0; d < dimension; ++d)
    pd_legendre(degree + 1, (1 + node[d]) / 2, values[d], NULL);
  double *row = points->basis[points->count];
  PD_FOR_MODES (dimension, degree + 1, mx, my, mz)
    *row++ = values[0][mx] * values[1][my] * values[2][mz];
  points->weight[points->count++] = weight;
}

static void add_faces(int dimension, int degree, int normal, double face_weight,
                      pd_check_points *points) {
  double nodes[PD_MAX_POINTS];
  double weights[PD_MAX_POINTS];
  const int line = degree + 1;
  pd_gauss(line, nodes, weights);
  const int count = 2 * (dimension > 1 ? line : 1) * (dimension > 2 ? line : 1);
  for (int i = 0; i < count; ++i) {
    double node[3] = {0};
    double weight = face_weight;
    node[normal] = i % 2 == 0 ? -1 : 1;
    for (int d = 0, rest = i / 2; d < dimension; ++d) {
      if (d == normal)
        continue;
      node[d] = nodes[rest % line];
      weight *= weights[rest % line];
      rest /= line;
    }
    add_point(dimension, degree, node, weight, points);
  }
}

void pd_check_points_build(int dimension, int degree, const pd_cad *cad, pd_check_points *points) {
  points->count = 0;
  for (int d = 0; d < dimension; ++d)
    add_faces(dimension, degree, d, cad->face_weight[d], points);
  for (int s = 0; s < cad->count; ++s)
    add_point(dimension, degree, cad->node[s], cad->weight[s], points);
  for (int corner = 0; corner < 1 << dimension; ++corner) {
    const double node[3] = {corner & 1 ? 1 : -1, corner & 2 ? 1 : -1, corner & 4 ? 1 : -1};
    add_point(dimension, degree, node, 0, points);
  }
  int mode = 0;
  PD_FOR_MODES (dimension, degree + 1, mx, my, mz) {
    const double mean = pd_half_mean(mx) * pd_half_mean(my) * pd_half_mean(mz);
    double sum = 0;
    for (int p = 0; p < points->count; ++p)
      sum += points->weight[p] * points->basis[p][mode];
    points->quadrant_mean[mode] = mean;
    points->cad_excess[mode++] = mx + my + mz > degree ? sum - mean : 0;
  }
}
