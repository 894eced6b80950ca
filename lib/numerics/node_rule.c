#include "numerics/node_rule.h"

#include "numerics/quadrature.h"

#include <math.h>
#include <stddef.h>

double pd_half_mean(int m) {
  double at_centre[PD_MAX_DEGREE + 3];
  pd_legendre(m + 1, 0, at_centre, NULL);
  return m == 0 ? 1 : (at_centre[m - 1] - at_centre[m + 1]) / (2 * m + 1);
}

/* Rounds the weights so that they sum to exactly 1; a bias would make mass drift at every stage. */
static void balance_weights(pd_node_rule *rule) {
  double rest = 1;
  for (int j = 0; j < rule->half - 1; ++j) {
    rule->weight[j] = ldexp(round(ldexp(rule->weight[j], 53)), -53);
    rest -= rule->weight[j];
  }
  rule->weight[rule->half - 1] = rest;
}

static void place_nodes(pd_node_rule *rule) {
  if (rule->kind == PD_RULE_RADAU) {
    pd_radau(rule->half, rule->node, rule->weight);
  } else {
    rule->node[0] = -1;
    pd_gauss(rule->half - 1, rule->node + 1, rule->weight + 1);
  }
  for (int j = 0; j < rule->half; ++j)
    rule->node[j] = (1 + rule->node[j]) / 2;
  balance_weights(rule);
}

/* The even interpolant that is 1 at nodes +-j and 0 at the others. */
static long double even_cardinal(const pd_node_rule *rule, int j, long double x) {
  long double product = 1;
  for (int i = 0; i < rule->half; ++i) {
    const long double other = (long double)rule->node[i] * rule->node[i];
    if (i != j)
      product *= (x * x - other) / ((long double)rule->node[j] * rule->node[j] - other);
  }
  return product;
}

/* Adds one point of the integral over the upper half, given node j's even and odd shares of the
 * value there. The target's coordinate is x - 1. */
static void add_point(pd_node_rule *rule, int degree, int j, double x, double even, double odd) {
  double values[PD_MAX_DEGREE + 1];
  double slopes[PD_MAX_DEGREE + 1];
  pd_legendre(degree, x - 1, values, slopes);
  for (int m = 1; m <= degree; ++m) {
    rule->value[m].even[j] += (m + 0.5) * even * values[m];
    rule->value[m].odd[j] += (m + 0.5) * odd * values[m];
    rule->flux[m].even[j] += (2 * m + 1) * even * slopes[m];
    rule->flux[m].odd[j] += (2 * m + 1) * odd * slopes[m];
  }
}

static void integrate_interpolant(pd_node_rule *rule, int degree, int j) {
  const int count = rule->half + degree / 2;
  double nodes[PD_MAX_POINTS];
  double weights[PD_MAX_POINTS];
  pd_gauss(count, nodes, weights);
  for (int i = 0; i < count; ++i) {
    const double x = (1 + nodes[i]) / 2;
    const double even = (double)(weights[i] * even_cardinal(rule, j, x)) / (j == 0 ? 1 : 2);
    const double odd = j == 0 ? 0 : even * rule->node[j] / x;
    double values[PD_MAX_DEGREE + 1];
    add_point(rule, degree, j, x, even, odd);
    pd_legendre(degree, x, values, NULL);
    for (int m = 0; m <= degree; ++m)
      rule->mode[m][j] += (2 * m + 1) * (m % 2 == 0 ? even : odd) * values[m];
  }
}

static void build_transfer(pd_node_rule *rule, int degree) {
  for (int j = 0; j < rule->half; ++j) {
    if (rule->kind == PD_RULE_RADAU)
      integrate_interpolant(rule, degree, j);
    else if (j > 0)
      add_point(rule, degree, j, rule->node[j], rule->weight[j] / 2, rule->weight[j] / 2);
    /* Either rule gives the mean by its own weights, which the positivity proof relies on. */
    rule->value[0].even[j] = rule->weight[j] / (j == 0 ? 2 : 4);
    rule->value[0].odd[j] = j == 0 ? 0 : rule->weight[j] / 4;
  }
  for (int m = 0; m <= degree; ++m)
    rule->flux[m].even[0] += m % 2 == 0 ? 2 * m + 1 : -(2 * m + 1);
}

static void build_shift(pd_node_rule *rule, int degree) {
  double nodes[PD_MAX_POINTS];
  double weights[PD_MAX_POINTS];
  pd_gauss(degree + 1, nodes, weights);
  for (int i = 0; i <= degree; ++i) {
    double here[PD_MAX_DEGREE + 1];
    double beyond[PD_MAX_DEGREE + 1];
    pd_legendre(degree, nodes[i], here, NULL);
    pd_legendre(degree, nodes[i] + 2, beyond, NULL);
    for (int m = 0; m <= degree; ++m)
      for (int l = 0; l <= m; ++l)
        rule->shift[l][m] += (2 * l + 1) * weights[i] * here[l] * beyond[m];
  }
}

static void build(int kind, int half, int degree, pd_node_rule *rule) {
  *rule = (pd_node_rule){.kind = kind, .half = half};
  place_nodes(rule);
  for (int j = 0; j < rule->half; ++j) {
    double values[PD_MAX_DEGREE + 2];
    pd_legendre(degree + 1, rule->node[j], values, NULL);
    for (int m = 0; m <= degree + 1; ++m)
      rule->basis[m][j] = values[m];
  }
  build_transfer(rule, degree);
  /* Three nodes cannot carry the field's cubic. The constraint needs only its value at the centre
   * and its mean over each half, so the outer nodes take the value that gives that mean. */
  if (half == 2 && degree == 2) {
    rule->basis[3][1] = pd_half_mean(3) / rule->weight[1];
    /* 5 P_2'(x - 1) is 15 (x - 1), and x P_3 has no mean over the half. */
    rule->missed_cubic = -15 * pd_half_mean(3) - 2 * rule->flux[2].odd[1] * rule->basis[3][1];
  }
  build_shift(rule, degree);
}

void pd_node_rule_build(int kind, int degree, pd_node_rule *rule) {
  build(kind, PD_HALF_NODES(kind, degree), degree, rule);
}

void pd_node_rule_build_radau(int half, int degree, pd_node_rule *rule) {
  build(PD_RULE_RADAU, half, degree, rule);
}
