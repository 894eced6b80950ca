/* A callback that claims success but gives nonsense stops the run, and the state survives. */
#include "support/client.h"
#include "support/harness.h"

#include <math.h>

typedef struct {
  enum { INFLOW, GRAVITY, SOURCE, GAS } callback;
  int component;
  double value;
  const char *cause;
} nonsense;

static const nonsense cases[] = {
    {INFLOW, POSDIV_DENSITY, 0, "inflow"},      {INFLOW, POSDIV_PRESSURE, -1, "inflow"},
    {INFLOW, POSDIV_VELOCITY_X, NAN, "inflow"}, {GRAVITY, 1, NAN, "gravity"},
    {SOURCE, POSDIV_ENERGY, NAN, "source"},     {SOURCE, POSDIV_MOMENTUM_X, INFINITY, "source"},
    {SOURCE, POSDIV_FIELD_X, 1, "source"},      {GAS, 0, NAN, "equation of state"},
    {GAS, 0, -1, "equation of state"},          {GAS, 1, NAN, "equation of state"},
    {GAS, 2, -1, "equation of state"},
};

/* The context of each callback points to the case in force, or to NULL. */
static int spoil(const void *context, unsigned callback, size_t count, double *values) {
  const nonsense *const chosen = *(const nonsense *const *)context;
  for (size_t i = 0; chosen != NULL && chosen->callback == callback && i < count; ++i)
    values[chosen->component * count + i] = chosen->value;
  return 0;
}

static int inflow(void *context, double time, size_t count, const double *points,
                  double *primitives, int *active) {
  (void)active;
  (void)client_flow(NULL, time, count, points, primitives);
  return spoil(context, INFLOW, count, primitives);
}

static int gravity(void *context, double time, size_t count, const double *points, double *g) {
  (void)time, (void)points;
  return spoil(context, GRAVITY, count, g);
}

static int source(void *context, double time, size_t count, const double *points,
                  const double *primitives, double *rates) {
  (void)time, (void)points, (void)primitives;
  return spoil(context, SOURCE, count, rates);
}

static int gas(void *context, size_t count, const double *density, const double *energy,
               double *pressure, double *dp_ddensity, double *dp_denergy) {
  const nonsense *const chosen = *(const nonsense **)context;
  double *const outputs[] = {pressure, dp_ddensity, dp_denergy};
  (void)client_gas(NULL, count, density, energy, pressure, dp_ddensity, dp_denergy);
  for (size_t i = 0; chosen != NULL && chosen->callback == GAS && i < count; ++i)
    outputs[chosen->component][i] = chosen->value;
  return 0;
}

START_TEST(nonsense_is_traced_to_its_callback) {
  const nonsense *chosen = NULL;
  client run = {0};
  ASSERT_OK(posdiv_mesh_create(2, client_cells, client_lower, client_upper, &run.mesh));
  ASSERT_OK(posdiv_mesh_set_boundary(run.mesh, POSDIV_X_LOWER, POSDIV_OUTFLOW));
  ASSERT_OK(posdiv_mesh_set_boundary(run.mesh, POSDIV_X_UPPER, POSDIV_OUTFLOW));
  ASSERT_OK(posdiv_mesh_set_inflow(run.mesh, POSDIV_X_LOWER, inflow, &chosen));
  client_assemble(&run, 2);
  ASSERT_OK(posdiv_state_set_eos(run.state, gas, &chosen));
  ASSERT_OK(posdiv_operator_set_gravity(run.cdg, gravity, &chosen));
  ASSERT_OK(posdiv_operator_set_source(run.cdg, source, &chosen));
  ASSERT_OK(posdiv_stepper_advance(run.stepper, run.state, 0.01));
  const uint64_t before = client_checksum(run.state);

  chosen = &cases[_i];
  ck_assert_int_ne(posdiv_stepper_advance(run.stepper, run.state, 0.02), POSDIV_OK);
  ck_assert_msg(strstr(posdiv_error_message(), chosen->cause), "%s", posdiv_error_message());
  ck_assert_uint_eq(client_checksum(run.state), before);

  chosen = NULL;
  ASSERT_OK(posdiv_stepper_advance(run.stepper, run.state, 0.02));
  client_destroy(&run);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("callbacks", &tests);
  tcase_add_loop_test(tests, nonsense_is_traced_to_its_callback, 0, sizeof cases / sizeof cases[0]);
  return suite;
}
