/* Such a cell stores the moments of an even or odd field times an area with a kink. On its inner
 * half that is a polynomial of that parity times the smooth area, which those moments determine. */
#include "block/unfolding.h"

#include "numerics/quadrature.h"

enum { POINTS = 10, MODES = PD_MAPPED_MODES };

_Static_assert(PD_MAPPED_MODES <= 4, "a parity has at most two modes");

typedef struct {
  int degree;
  double point[POINTS]; /* a Gauss rule on the upper half */
  double weight[POINTS];
  double basis[POINTS][MODES];
} half_rule;

/* The modes, over the whole cell, of the polynomial that fits these values best on the half. */
static void fit_half(const half_rule *rule, const double *values, double *modes) {
  double on_half[MODES] = {0};
  double basis[MODES];
  for (int i = 0; i < POINTS; ++i) {
    pd_legendre(rule->degree, 2 * rule->point[i] - 1, basis, NULL);
    for (int m = 0; m <= rule->degree; ++m)
      on_half[m] += (2 * m + 1) * rule->weight[i] * basis[m] * values[i];
  }
  for (int i = 0; i < POINTS; ++i) {
    const double x = 2 * rule->point[i] - 1;
    double value = 0;
    pd_legendre(rule->degree, 2 * x - 1, basis, NULL);
    for (int m = 0; m <= rule->degree; ++m)
      value += on_half[m] * basis[m];
    pd_legendre(rule->degree, x, basis, NULL);
    for (int m = 0; m <= rule->degree; ++m)
      modes[m] += (2 * m + 1) * rule->weight[i] * basis[m] * value;
  }
}

/* For a cell whose upper half is the inner one. */
static void describe_component(const half_rule *rule, const double *area, int parity,
                               double (*change)[MODES]) {
  const int count = (rule->degree - parity) / 2 + 1;
  double fitted[2][MODES] = {{0}};
  double moments[2][2] = {{1, 0}, {0, 1}};
  for (int n = 0; n < count; ++n) {
    double values[POINTS];
    for (int i = 0; i < POINTS; ++i)
      values[i] = area[i] * rule->basis[i][parity + 2 * n];
    fit_half(rule, values, fitted[n]);
    for (int row = 0, m = parity; row < count; ++row, m += 2) {
      moments[row][n] = 0;
      for (int i = 0; i < POINTS; ++i)
        moments[row][n] += (2 * m + 1) * rule->weight[i] * rule->basis[i][m] * values[i];
    }
  }
  const double determinant = moments[0][0] * moments[1][1] - moments[0][1] * moments[1][0];
  for (int n = 0, m = parity; n < count; ++n, m += 2)
    for (int l = 0; l <= rule->degree; ++l)
      change[l][m] = (fitted[n][l] * moments[1 - n][1 - n] - fitted[1 - n][l] * moments[1 - n][n]) /
                         determinant -
                     (l == m);
}

static void describe_side(const posdiv_mesh *mesh, const half_rule *rule, int axis, int side,
                          double (*changes)[MODES][MODES]) {
  const int inwards = 1 - 2 * side;
  for (int c = 0; c < mesh->dimension; ++c) {
    double area[POINTS];
    for (int i = 0; i < POINTS; ++i)
      area[i] = pd_factors_at(mesh, axis, side * mesh->cells[axis] + 0.5 * inwards * rule->point[i])
                    .area[c];
    if (c == axis || area[0] == area[POINTS - 1])
      continue;
    describe_component(rule, area, mesh->side[axis][side].boundary == POSDIV_MIRROR, changes[c]);
    for (int i = 0; i < MODES * MODES; ++i)
      changes[c][i / MODES][i % MODES] *= (i / MODES + i % MODES) % 2 == 1 ? inwards : 1;
  }
}

void pd_describe_unfolding(const posdiv_mesh *mesh, const pd_node_rule *rule, int degree,
                           pd_metric *metric) {
  half_rule half = {.degree = degree};
  pd_gauss(POINTS, half.point, half.weight);
  for (int i = 0; i < POINTS; ++i) {
    half.point[i] = 0.5 * (1 + half.point[i]);
    pd_legendre(degree, half.point[i], half.basis[i], NULL);
  }
  for (int i = 0; i < 2 * mesh->dimension; ++i)
    if (pd_side_reflects(mesh, i / 2, i % 2))
      describe_side(mesh, &half, i / 2, i % 2, metric->unfolding[i / 2][i % 2]);
  for (int j = 1; j < rule->half; ++j) {
    metric->to_centre[j] = 1;
    for (int i = 1; i < rule->half; ++i)
      if (i != j)
        metric->to_centre[j] /=
            1 - (rule->node[j] * rule->node[j]) / (rule->node[i] * rule->node[i]);
  }
}
