/* The cell average decompositions, over all ratios of the wave speeds. */
#include "numerics/cad.h"
#include "support/harness.h"
#include "support/shapes.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_pow_int.h>
#include <math.h>

/* Speeds over cell sizes: the extremes, ties, near ties and a spread between. */
static const double rates[] = {0,   1e-310, 1e-16, 1e-9, 1e-3, 0.03,     0.1,       0.2,       0.35,
                               0.5, 0.65,   0.8,   0.9,  0.99, 1 - 1e-7, 1 - 1e-13, 1 - 2e-16, 1};
enum { RATES = sizeof rates / sizeof rates[0] };

static pd_cad_family *family_of(posdiv_cad kind, int dimension, int degree) {
  pd_cad_family *family = NULL;
  ASSERT_OK(pd_cad_family_create(kind, dimension, degree, &family));
  return family;
}

static posdiv_cad kind_of(int index) {
  return index < SHAPES ? POSDIV_CAD_OPTIMAL : POSDIV_CAD_ZHANG_SHU;
}

static int sweep_size(int dimension) {
  return (int)gsl_pow_int(RATES, dimension - 1);
}

static void sweep_shares(int dimension, int index, double *share) {
  const double second = dimension > 1 ? rates[index % RATES] : 0;
  const double third = dimension > 2 ? rates[index / RATES] : 0;
  const double sum = 1 + second + third;
  share[0] = 1 / sum;
  share[1] = second / sum;
  share[2] = third / sum;
}

static double line_mean(int power) {
  return power % 2 ? 0 : 1.0 / (power + 1);
}

static double monomial_error(const pd_cad *cad, const int *power) {
  double sum = -line_mean(power[0]) * line_mean(power[1]) * line_mean(power[2]);
  for (int d = 0; d < 3; ++d)
    sum += cad->face_weight[d] * (1 + gsl_pow_int(-1, power[d])) * line_mean(power[(d + 1) % 3]) *
           line_mean(power[(d + 2) % 3]);
  for (int s = 0; s < cad->count; ++s)
    sum += cad->weight[s] * gsl_pow_int(cad->node[s][0], power[0]) *
           gsl_pow_int(cad->node[s][1], power[1]) * gsl_pow_int(cad->node[s][2], power[2]);
  return fabs(sum);
}

static int is_exact(const pd_cad *cad, int dimension, int degree) {
  int exact = 1;
  for (int i = 0; i < (int)gsl_pow_int(degree + 1, dimension); ++i) {
    const int power[3] = {i % (degree + 1), i / (degree + 1) % (degree + 1),
                          i / (degree + 1) / (degree + 1)};
    if (power[0] + power[1] + power[2] <= degree)
      exact = exact && monomial_error(cad, power) < 1e-13;
  }
  return exact;
}

static int is_convex(const pd_cad *cad, int dimension, const double *share) {
  int convex = cad->omega > 0;
  for (int d = 0; d < 3; ++d) {
    convex = convex && cad->face_weight[d] >= cad->omega * share[d];
    for (int s = 0; s < cad->count; ++s)
      convex = convex && cad->weight[s] > 0 && fabs(cad->node[s][d]) <= (d < dimension);
  }
  return convex;
}

/* Whether `image` has every node of `cad`, with axis d moved to order[d] and axis `flip` reversed.
 */
static int has_images(const pd_cad *cad, const pd_cad *image, const int *order, int flip,
                      double weight_tolerance) {
  int found = 0;
  for (int s = 0; s < cad->count; ++s)
    for (int t = 0; t < image->count; ++t) {
      int same = fabs(cad->weight[s] - image->weight[t]) <= weight_tolerance;
      for (int d = 0; d < 3 && same; ++d)
        same = image->node[t][order[d]] == (d == flip ? -1 : 1) * cad->node[s][d];
      found += same;
    }
  return found == cad->count && image->count == cad->count;
}

static void check_permutations(const pd_cad_family *family, int dimension, const double *share,
                               const pd_cad *cad) {
  static const int orders[][3] = {{1, 0, 2}, {1, 2, 0}, {2, 1, 0}};
  for (int i = 0; i < (dimension == 3 ? 3 : dimension - 1); ++i) {
    double moved[3];
    for (int d = 0; d < 3; ++d)
      moved[orders[i][d]] = share[d];
    pd_cad image;
    ASSERT_OK(pd_cad_build(family, moved, &image));
    ck_assert(image.omega == cad->omega && has_images(cad, &image, orders[i], -1, 1e-16));
  }
}

START_TEST(is_exact_convex_and_symmetric_for_all_speeds) {
  const int dimension = shape_dimension(_i);
  pd_cad_family *const family = family_of(kind_of(_i), dimension, shape_degree(_i));
  for (int i = 0; i < sweep_size(dimension); ++i) {
    double share[3];
    sweep_shares(dimension, i, share);
    pd_cad cad;
    ASSERT_OK(pd_cad_build(family, share, &cad));
    ck_assert(is_exact(&cad, dimension, shape_degree(_i)));
    ck_assert(is_convex(&cad, dimension, share));
    for (int d = 0; d < dimension; ++d)
      ck_assert(has_images(&cad, &cad, (const int[]){0, 1, 2}, d, 0));
    check_permutations(family, dimension, share, &cad);
  }
  pd_cad_family_destroy(family);
}
END_TEST

static pd_cad built(posdiv_cad kind, int dimension, int degree, const double *share) {
  pd_cad_family *const family = family_of(kind, dimension, degree);
  pd_cad cad;
  ASSERT_OK(pd_cad_build(family, share, &cad));
  pd_cad_family_destroy(family);
  return cad;
}

static pd_cad optimal_2d(int degree, double zeta) {
  return built(POSDIV_CAD_OPTIMAL, 2, degree, (const double[]){(1 + zeta) / 2, (1 - zeta) / 2});
}

START_TEST(omega_is_lobattos_or_better) {
  const int dimension = shape_dimension(_i);
  const int degree = shape_degree(_i);
  const double points = ceil((degree + 3) / 2.0);
  const double lobatto = 1 / (points * (points - 1));
  for (int i = 0; i < sweep_size(dimension); ++i) {
    double share[3];
    sweep_shares(dimension, i, share);
    const double omega = built(POSDIV_CAD_OPTIMAL, dimension, degree, share).omega;
    ck_assert_double_eq_tol(built(POSDIV_CAD_ZHANG_SHU, dimension, degree, share).omega, lobatto,
                            1e-15);
    ck_assert_double_ge(omega, lobatto - 1e-15);
    if (degree == 2 || degree == 3)
      ck_assert_double_eq_tol(omega, 1 / (2 + 4 * share[0]), 1e-15);
  }
}
END_TEST

START_TEST(omega_is_the_papers_for_degrees_4_and_5) {
  for (int i = -100; i <= 100; ++i) {
    const double zeta = i / 100.0;
    const double root = sqrt(78 * zeta * zeta + 46);
    const double angle = acos((1476 * zeta * zeta - 244) / (root * root * root));
    ck_assert_double_eq_tol(optimal_2d(_i, zeta).omega, 3 / (14 + 2 * root * cos(angle / 3)),
                            1e-14);
  }
}
END_TEST

/* The figures are lower bounds, from a linear program over a grid of nodes. */
START_TEST(omega_reaches_the_linear_programs) {
  for (int degree = 6; degree <= 7; ++degree) {
    ck_assert_double_ge(optimal_2d(degree, 0).omega, 0.08712);
    ck_assert_double_ge(optimal_2d(degree, 0.5).omega, 0.06433);
    ck_assert_double_ge(optimal_2d(degree, -1).omega, 0.04999);
  }
  const double third = 1.0 / 3;
  ck_assert_double_ge(built(POSDIV_CAD_OPTIMAL, 3, 4, (const double[]){third, third, third}).omega,
                      0.1602);
}
END_TEST

START_TEST(inner_nodes_are_few) {
  static const int expected[] = {0, 2, 2, 6, 6, 12, 12};
  for (int degree = 1; degree <= 7; ++degree)
    ck_assert_int_eq(optimal_2d(degree, 0.3).count, expected[degree - 1]);
  ck_assert_int_eq(optimal_2d(2, 0).count, 1);
  ck_assert_int_eq(optimal_2d(6, 0).count, 9);
  ck_assert_int_eq(built(POSDIV_CAD_OPTIMAL, 3, 4, (const double[]){0.2, 0.5, 0.3}).count, 14);
  const pd_cad cad = optimal_2d(2, 0.3);
  ck_assert_double_eq(cad.node[0][0], 0);
  ck_assert_double_eq_tol(fabs(cad.node[0][1]), sqrt(2 * 0.3 / (3 + 3 * 0.3)), 1e-15);
}
END_TEST

static void fail_on_gsl_error(const char *reason, const char *file, int line, int code) {
  ck_abort_msg("GSL's handler was reached at %s:%d with %d: %s", file, line, code, reason);
}

START_TEST(bad_shares_are_refused_before_gsl_sees_them) {
  static const double bad[][2] = {{NAN, 1}, {INFINITY, 0}, {1.5, -0.5}, {0, 0}, {0.5, 0.6}};
  gsl_error_handler_t *const previous = gsl_set_error_handler(fail_on_gsl_error);
  pd_cad_family *const family = family_of(POSDIV_CAD_OPTIMAL, 2, _i);
  pd_cad cad;
  for (size_t i = 0; i < sizeof bad / sizeof bad[0]; ++i)
    ASSERT_FAILS(pd_cad_build(family, bad[i], &cad), POSDIV_ERROR_ARGUMENT, "shares");
  for (int i = 0; i <= 1000; ++i)
    ASSERT_OK(pd_cad_build(family, (const double[]){i / 1000.0, 1 - i / 1000.0}, &cad));
  pd_cad_family_destroy(family);
  ck_assert(gsl_set_error_handler(previous) == fail_on_gsl_error);
}
END_TEST

START_TEST(unsupported_families_are_refused) {
  pd_cad_family *family = NULL;
  ASSERT_FAILS(pd_cad_family_create(POSDIV_CAD_RADAU, 2, 2, &family), POSDIV_ERROR_ARGUMENT,
               "neither");
  ASSERT_FAILS(pd_cad_family_create(POSDIV_CAD_OPTIMAL, 3, 5, &family), POSDIV_ERROR_UNSUPPORTED,
               "degree 5 in 3");
  ASSERT_FAILS(pd_cad_family_create(POSDIV_CAD_ZHANG_SHU, 2, 8, &family), POSDIV_ERROR_UNSUPPORTED,
               "degree 8 in 2");
  ck_assert_ptr_null(family);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("cad", &tests);
  tcase_add_loop_test(tests, is_exact_convex_and_symmetric_for_all_speeds, 0, 2 * SHAPES);
  tcase_add_loop_test(tests, omega_is_lobattos_or_better, 0, SHAPES);
  tcase_add_loop_test(tests, omega_is_the_papers_for_degrees_4_and_5, 4, 6);
  tcase_add_test(tests, omega_reaches_the_linear_programs);
  tcase_add_test(tests, inner_nodes_are_few);
  tcase_add_loop_test(tests, bad_shares_are_refused_before_gsl_sees_them, 1, 8);
  tcase_add_test(tests, unsupported_families_are_refused);
  return suite;
}
