/* Legendre polynomials, the quadrature rules, and the tables made from them. */
#include "numerics/node_rule.h"
#include "numerics/quadrature.h"
#include "support/harness.h"

#include <gsl/gsl_pow_int.h>
#include <gsl/gsl_sf_legendre.h>
#include <math.h>

static double power_error(int count, const double *nodes, const double *weights, int power) {
  double sum = power % 2 ? 0 : -1.0 / (power + 1);
  for (int i = 0; i < count; ++i)
    sum += weights[i] * gsl_pow_int(nodes[i], power);
  return fabs(sum);
}

static void check_rule(int count, const double *nodes, const double *weights, int exactness) {
  for (int i = 0; i < count; ++i)
    ck_assert(weights[i] > 0 && nodes[i] < 1 && (i == 0 || nodes[i] > nodes[i - 1]));
  for (int power = 0; power <= exactness; ++power)
    ck_assert_double_lt(power_error(count, nodes, weights, power), 2e-15);
  ck_assert_double_gt(power_error(count, nodes, weights, exactness + 1), 1e-13);
}

START_TEST(legendre_agrees_with_gsl) {
  enum { DEGREE = PD_MAX_DEGREE + 2 };
  const double x = _i / 8.0 - 1;
  double found[2][DEGREE + 1];
  double expected[2][DEGREE + 1];
  pd_legendre(DEGREE, x, found[0], found[1]);
  ck_assert_int_eq(gsl_sf_legendre_Pl_deriv_array(DEGREE, x, expected[0], expected[1]), 0);
  for (int m = 0; m <= DEGREE; ++m) {
    ck_assert_double_eq_tol(found[0][m], expected[0][m], 1e-15);
    ck_assert_double_eq_tol(found[1][m], expected[1][m], 1e-13);
  }
}
END_TEST

START_TEST(gauss_is_symmetric_and_of_full_degree) {
  double nodes[PD_MAX_POINTS];
  double weights[PD_MAX_POINTS];
  pd_gauss(_i, nodes, weights);
  check_rule(_i, nodes, weights, 2 * _i - 1);
  for (int i = 0; i < _i; ++i)
    ck_assert(nodes[i] == -nodes[_i - 1 - i] && weights[i] == weights[_i - 1 - i]);
}
END_TEST

START_TEST(radau_starts_at_the_end_and_is_of_full_degree) {
  double nodes[PD_MAX_POINTS];
  double weights[PD_MAX_POINTS];
  pd_radau(_i, nodes, weights);
  check_rule(_i, nodes, weights, 2 * _i - 2);
  ck_assert_double_eq(nodes[0], -1);
  ck_assert_double_eq_tol(weights[0], 1.0 / (_i * _i), 1e-16);
}
END_TEST

/* The constraint and the positivity proof need the means of the field's top degree as well. */
START_TEST(node_rules_give_the_means_over_a_half) {
  static const double means[] = {1, 0.5, 0, -1.0 / 8, 0, 1.0 / 16, 0, -5.0 / 128, 0};
  for (int kind = PD_RULE_RADAU; kind <= PD_RULE_GAUSS; ++kind) {
    pd_node_rule rule;
    pd_node_rule_build(kind, _i, &rule);
    for (int m = 0; m <= _i + 1; ++m) {
      double sum = 0;
      for (int j = 0; j < rule.half; ++j)
        sum += rule.weight[j] * rule.basis[m][j];
      ck_assert_double_eq_tol(pd_half_mean(m), means[m], 1e-16);
      ck_assert_double_le(fabs(sum - means[m]), m == 0 ? 0 : 1e-15);
    }
  }
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("quadrature", &tests);
  tcase_add_loop_test(tests, legendre_agrees_with_gsl, 0, 17);
  tcase_add_loop_test(tests, gauss_is_symmetric_and_of_full_degree, 1, PD_MAX_POINTS + 1);
  tcase_add_loop_test(tests, radau_starts_at_the_end_and_is_of_full_degree, 2, 9);
  tcase_add_loop_test(tests, node_rules_give_the_means_over_a_half, 1, PD_MAX_DEGREE + 1);
  return suite;
}
