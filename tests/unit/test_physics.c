/* Sources, equations of state and inflows against exact solutions, through the public API. */
#include "support/client.h"
#include "support/harness.h"

#include <math.h>

#define AT(variable) values[(variable)*count + i]

static const double GAMMA = 5.0 / 3;

/* A unit box, periodic unless it has an inflow at x = 0, with the default scheme. */
static client open_box(int dimension, int degree, int side, posdiv_inflow_fn inflow) {
  const int cells[3] = {side, side, side};
  client box = {0};
  ASSERT_OK(posdiv_mesh_create(dimension, cells, client_lower, client_upper, &box.mesh));
  if (inflow != NULL) {
    ASSERT_OK(posdiv_mesh_set_boundary(box.mesh, POSDIV_X_LOWER, POSDIV_OUTFLOW));
    ASSERT_OK(posdiv_mesh_set_boundary(box.mesh, POSDIV_X_UPPER, POSDIV_OUTFLOW));
    ASSERT_OK(posdiv_mesh_set_inflow(box.mesh, POSDIV_X_LOWER, inflow, NULL));
  }
  ASSERT_OK(posdiv_state_create(box.mesh, degree, &box.state));
  ASSERT_OK(posdiv_operator_create(box.mesh, degree, &box.cdg));
  ASSERT_OK(posdiv_limiter_create_cos(box.cdg, &box.cos));
  ASSERT_OK(posdiv_limiter_create_positivity(box.cdg, &box.positivity));
  ASSERT_OK(posdiv_stepper_create(box.cdg, POSDIV_INTEGRATOR_DEFAULT, &box.stepper));
  ASSERT_OK(posdiv_stepper_add_limiter(box.stepper, box.cos));
  ASSERT_OK(posdiv_stepper_add_limiter(box.stepper, box.positivity));
  return box;
}

static double l1_error(const client *box, posdiv_field_fn exact, int variable) {
  double errors[4 * POSDIV_MHD_VARIABLES];
  ASSERT_OK(posdiv_state_errors(box->state, exact, NULL, errors));
  return errors[4 * variable + POSDIV_NORM_L1];
}

static double phase_at(double time, size_t count, const double *points, size_t i) {
  return 2 * M_PI * (points[i] + points[count + i] + points[2 * count + i] - time);
}

/* Density and pressure travel with a flow along x and its uniform field. Gravity holds up the
 * pressure's gradient along x, and a force the rest. */
static int manufactured(void *context, double time, size_t count, const double *points,
                        double *values) {
  (void)context;
  for (size_t i = 0; i < count; ++i) {
    const double phase = phase_at(time, count, points, i);
    AT(POSDIV_DENSITY) = 2 + sin(phase);
    AT(POSDIV_VELOCITY_X) = 1;
    AT(POSDIV_FIELD_X) = 0.5;
    AT(POSDIV_PRESSURE) = (2 + cos(phase)) * exp(time);
  }
  return 0;
}

static int holding_gravity(void *context, double time, size_t count, const double *points,
                           double *values) {
  (void)context;
  for (size_t i = 0; i < count; ++i) {
    const double phase = phase_at(time, count, points, i);
    AT(0) = -2 * M_PI * sin(phase) * exp(time) / (2 + sin(phase));
  }
  return 0;
}

static int holding_source(void *context, double time, size_t count, const double *points,
                          const double *primitives, double *values) {
  for (size_t i = 0; i < count; ++i) {
    for (int d = 1; d < *(const int *)context; ++d)
      AT(POSDIV_MOMENTUM_X + d) = -2 * M_PI * sin(phase_at(time, count, points, i)) * exp(time);
    AT(POSDIV_ENERGY) = primitives[POSDIV_PRESSURE * count + i] / (GAMMA - 1);
  }
  return 0;
}

START_TEST(sources_keep_the_order) {
  static const int cases[][4] = {{1, 1, 32, POSDIV_CAD_RADAU},  {1, 3, 16, POSDIV_CAD_RADAU},
                                 {2, 1, 24, POSDIV_CAD_RADAU},  {2, 2, 16, POSDIV_CAD_RADAU},
                                 {2, 3, 12, POSDIV_CAD_RADAU},  {3, 2, 8, POSDIV_CAD_RADAU},
                                 {2, 2, 16, POSDIV_CAD_OPTIMAL}};
  int dimension = cases[_i][0];
  const int degree = cases[_i][1];
  double errors[2];
  for (int fine = 0; fine < 2; ++fine) {
    client box = open_box(dimension, degree, cases[_i][2] << fine, NULL);
    ASSERT_OK(posdiv_operator_set_cad(box.cdg, (posdiv_cad)cases[_i][3]));
    ASSERT_OK(posdiv_operator_set_gravity(box.cdg, holding_gravity, NULL));
    ASSERT_OK(posdiv_operator_set_source(box.cdg, holding_source, &dimension));
    ASSERT_OK(posdiv_state_project(box.state, manufactured, NULL, NULL));
    ASSERT_OK(posdiv_stepper_advance(box.stepper, box.state, 0.1));
    errors[fine] = l1_error(&box, manufactured, POSDIV_ENERGY);
    client_destroy(&box);
  }
  ck_assert_double_gt(log2(errors[0] / errors[1]), degree + 0.8);
}
END_TEST

/* An Alfven wave in a flow so fast that every wave leaves through x = 1. */
static int driven_wave(void *context, double time, size_t count, const double *points,
                       double *values) {
  (void)context;
  for (size_t i = 0; i < count; ++i) {
    const double phase = 2 * M_PI * (points[i] - 2 * time);
    AT(POSDIV_DENSITY) = AT(POSDIV_FIELD_X) = AT(POSDIV_PRESSURE) = 1;
    AT(POSDIV_VELOCITY_X) = 3;
    AT(POSDIV_VELOCITY_Y) = AT(POSDIV_FIELD_Y) = 0.1 * sin(phase);
    AT(POSDIV_VELOCITY_Z) = AT(POSDIV_FIELD_Z) = 0.1 * cos(phase);
  }
  return 0;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the callback's type fixes it. */
static int driving_inflow(void *context, double time, size_t count, const double *points,
                          double *values, int *active) {
  (void)active;
  return driven_wave(context, time, count, points, values);
}

START_TEST(a_time_dependent_inflow_drives_its_wave) {
  const int dimension = _i;
  const double point[3] = {0.3, 0.4, 0.6};
  double errors[2];
  for (int fine = 0; fine < 2; ++fine) {
    client box = open_box(dimension, 2, (dimension == 3 ? 5 : 10) << fine, driving_inflow);
    ASSERT_OK(posdiv_state_project(box.state, driven_wave, NULL, NULL));
    ASSERT_OK(posdiv_stepper_advance(box.stepper, box.state, 0.3));
    double found[POSDIV_MHD_VARIABLES];
    double exact[POSDIV_MHD_VARIABLES] = {0};
    ASSERT_OK(posdiv_state_evaluate(box.state, POSDIV_PRIMITIVE, 1, point, found));
    (void)driven_wave(NULL, 0.3, 1, point, exact);
    errors[fine] = hypot(found[POSDIV_FIELD_Y] - exact[POSDIV_FIELD_Y],
                         found[POSDIV_FIELD_Z] - exact[POSDIV_FIELD_Z]);
    ck_assert_double_lt(client_measure(box.state, POSDIV_DIV_B), 1e-13);
    client_destroy(&box);
  }
  ck_assert_double_lt(errors[1], dimension == 3 ? 2e-3 : 2.5e-4);
  /* Second order: the stages see the exact inflow, not one with their own error. */
  ck_assert_double_gt(log2(errors[0] / errors[1]), 1.7);
}
END_TEST

START_TEST(an_ideal_gas_by_callback_matches_the_built_in_one) {
  const double point[3] = {0.3, 0.4, 0.6};
  double found[2][POSDIV_MHD_VARIABLES];
  for (int by_callback = 0; by_callback < 2; ++by_callback) {
    client box = open_box(_i, 2, 6, NULL);
    ASSERT_OK(by_callback ? posdiv_state_set_eos(box.state, client_gas, NULL)
                          : posdiv_state_set_ideal_gas(box.state, 1.4));
    ASSERT_OK(posdiv_state_project(box.state, client_flow, client_potential, NULL));
    ASSERT_OK(posdiv_stepper_advance(box.stepper, box.state, 0.2));
    ASSERT_OK(posdiv_state_evaluate(box.state, POSDIV_PRIMITIVE, 1, point, found[by_callback]));
    client_destroy(&box);
  }
  for (int v = 0; v < POSDIV_MHD_VARIABLES; ++v)
    ck_assert_double_eq_tol(found[1][v], found[0][v], 1e-12);
}
END_TEST

/* A gas whose molecules fill half the volume at density 1: c^2 = gamma p / (rho (1 - b rho)). */
static const double COVOLUME = 0.5;

static int covolume_gas(void *context, size_t count, const double *density, const double *energy,
                        double *pressure, double *dp_ddensity, double *dp_denergy) {
  (void)context;
  for (size_t i = 0; i < count; ++i) {
    const double room = 1 - COVOLUME * density[i];
    dp_denergy[i] = (GAMMA - 1) * density[i] / room;
    pressure[i] = dp_denergy[i] * energy[i];
    dp_ddensity[i] = pressure[i] / (density[i] * room);
  }
  return 0;
}

static int sound_wave(void *context, double time, size_t count, const double *points,
                      double *values) {
  (void)context;
  const double speed = sqrt(GAMMA / (1 - COVOLUME));
  for (size_t i = 0; i < count; ++i) {
    const double ripple = 1e-6 * sin(2 * M_PI * (points[i] - speed * time));
    AT(POSDIV_DENSITY) = 1 + ripple;
    AT(POSDIV_VELOCITY_X) = speed * ripple;
    AT(POSDIV_PRESSURE) = 1 + speed * speed * ripple;
  }
  return 0;
}

START_TEST(a_real_gas_has_its_own_sound_speed) {
  client box = open_box(1, 3, 32, NULL);
  ASSERT_OK(posdiv_state_set_eos(box.state, covolume_gas, NULL));
  ASSERT_OK(posdiv_state_project(box.state, sound_wave, NULL, NULL));
  double rate = 0;
  ASSERT_OK(posdiv_operator_signal_rate(box.cdg, box.state, &rate));
  ck_assert_double_eq_tol(rate / 32, sqrt(GAMMA / (1 - COVOLUME)), 1e-4);
  ASSERT_OK(posdiv_stepper_advance(box.stepper, box.state, 0.4));
  ck_assert_double_lt(l1_error(&box, sound_wave, POSDIV_DENSITY), 1e-10);
  client_destroy(&box);
}
END_TEST

static int steep_step(void *context, double time, size_t count, const double *points,
                      double *values) {
  (void)context;
  (void)time;
  for (size_t i = 0; i < count; ++i)
    AT(POSDIV_DENSITY) = AT(POSDIV_PRESSURE) = points[i] < 0.3 ? 1 : 1e-3;
  return 0;
}

/* The least value of a variable at the Radau nodes of degree 2 in the cell [0.25, 0.5]. */
static double least_at_nodes(const client *box, int variable) {
  const double points[3] = {0.375 - 1.0 / 12, 0.375, 0.375 + 1.0 / 12};
  double values[3 * POSDIV_MHD_VARIABLES];
  ASSERT_OK(posdiv_state_evaluate(box->state, POSDIV_PRIMITIVE, 3, points, values));
  const double *const found = values + 3 * (ptrdiff_t)variable;
  return fmin(found[0], fmin(found[1], found[2]));
}

START_TEST(each_limiter_works_alone) {
  client box = open_box(1, 2, 4, NULL);
  ASSERT_OK(posdiv_state_project(box.state, steep_step, NULL, NULL));
  const double mass = client_measure(box.state, POSDIV_TOTAL_MASS);
  ck_assert_double_lt(least_at_nodes(&box, POSDIV_DENSITY), 0);
  ASSERT_OK(posdiv_limiter_apply(_i == 0 ? box.positivity : box.cos, box.state, 100));
  ck_assert_double_gt(least_at_nodes(&box, POSDIV_DENSITY), 0);
  ck_assert_double_gt(least_at_nodes(&box, POSDIV_PRESSURE), 0);
  ck_assert_double_eq(client_measure(box.state, POSDIV_TOTAL_MASS), mass);
  client_destroy(&box);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("physics", &tests);
  tcase_add_loop_test(tests, sources_keep_the_order, 0, 7);
  tcase_add_loop_test(tests, a_time_dependent_inflow_drives_its_wave, 1, 4);
  tcase_add_loop_test(tests, an_ideal_gas_by_callback_matches_the_built_in_one, 1, 4);
  tcase_add_test(tests, a_real_gas_has_its_own_sound_speed);
  tcase_add_loop_test(tests, each_limiter_works_alone, 0, 2);
  return suite;
}
