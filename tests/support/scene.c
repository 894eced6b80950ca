#include "support/scene.h"

#include "support/client.h"
#include "support/harness.h"
#include "support/shapes.h"

#include <math.h>

/* Component c of the potential, or its derivative along `axis` unless that is -1. The tangential
 * components vanish on the sides, so that no field crosses them. */
static double potential(const scene *setup, const double *point, size_t stride, int c, int axis) {
  double product = axis >= setup->dimension ? 0 : 0.03 * (c + 1);
  for (int d = 0; d < setup->dimension; ++d) {
    const double angle = 2 * M_PI * point[d * stride];
    if (d != c)
      product *= d == axis ? 2 * M_PI * cos(angle) : sin(angle);
    else
      product *= 1 + 0.3 * cos(angle);
  }
  return product;
}

static int give_potential(void *context, double time, size_t count, const double *points,
                          double *values) {
  (void)time;
  for (int c = 0; c < 3; ++c)
    for (size_t i = 0; i < count; ++i)
      values[c * count + i] = potential(context, points + i, count, c, -1);
  return 0;
}

static int give_flow(void *context, double time, size_t count, const double *points,
                     double *values) {
  const scene *const setup = context;
  client_flow(NULL, time, count, points, values);
  for (size_t i = 0; i < count; ++i) {
    values[POSDIV_VELOCITY_Z * count + i] = 0.1 * values[i];
    values[POSDIV_PRESSURE * count + i] *= setup->beta > 0 ? setup->beta : 1;
    if (setup->azimuth != 0)
      values[(POSDIV_VELOCITY_X + setup->azimuth) * count + i] -= 1.5 * points[i];
    for (int d = 0; d < 3; ++d) {
      const bool walled = d < setup->dimension && memchr(setup->sides + 2 * d, 'w', 2) != NULL;
      values[(POSDIV_FIELD_X + d) * count + i] = walled ? 0 : 0.5 - 0.1 * d;
    }
  }
  return 0;
}

int scene_exact(void *context, double time, size_t count, const double *points, double *values) {
  give_flow(context, time, count, points, values);
  for (int c = 0; c < 3; ++c)
    for (size_t i = 0; i < count; ++i)
      values[(POSDIV_FIELD_X + c) * count + i] +=
          potential(context, points + i, count, (c + 2) % 3, (c + 1) % 3) -
          potential(context, points + i, count, (c + 1) % 3, (c + 2) % 3);
  return 0;
}

static int give_inflow(void *context, double time, size_t count, const double *points,
                       double *primitives, int *active) {
  client_flow(context, time, count, points, primitives);
  for (size_t i = 0; i < count; ++i) {
    primitives[i] += 1 + time;
    active[i] = points[i] + points[count + i] + points[2 * count + i] < 0.8;
  }
  return 0;
}

int scene_gas(void *context, size_t count, const double *density, const double *energy,
              double *pressure, double *by_density, double *by_energy) {
  for (size_t i = 0; i < count; ++i) {
    by_density[i] = 0.4 * energy[i];
    by_energy[i] = 0.4 * density[i];
    pressure[i] = by_density[i] * density[i];
  }
  return *(const int *)context;
}

posdiv_state *scene_empty_state(const scene *setup, posdiv_mesh **mesh) {
  if (*mesh == NULL)
    ASSERT_OK(posdiv_mesh_create(setup->dimension, setup->cells, client_lower, client_upper, mesh));
  static const char letters[] = "powms";
  if (setup->azimuth != 0)
    ASSERT_OK(posdiv_mesh_set_shearing_box(*mesh, 1, 1.5, setup->azimuth));
  for (int side = 0; side < 2 * setup->dimension; ++side) {
    const bool inflow = setup->sides[side] == 'i';
    ASSERT_OK(posdiv_mesh_set_boundary(
        *mesh, side, inflow ? POSDIV_OUTFLOW : strchr(letters, setup->sides[side]) - letters));
    if (inflow)
      ASSERT_OK(posdiv_mesh_set_inflow(*mesh, side, give_inflow, NULL));
  }
  posdiv_state *state = NULL;
  ASSERT_OK(posdiv_state_create(*mesh, setup->degree, &state));
  return state;
}

posdiv_state *scene_state(const scene *setup, posdiv_mesh **mesh) {
  posdiv_state *const state = scene_empty_state(setup, mesh);
  scene context = *setup;
  ASSERT_OK(posdiv_state_set_ideal_gas(state, 1.4));
  ASSERT_OK(posdiv_state_project(state, give_flow, give_potential, &context));
  return state;
}

static int give_gravity(void *context, double time, size_t count, const double *points,
                        double *values) {
  (void)context;
  for (size_t i = 0; i < 3 * count; ++i)
    values[i] = time - points[i];
  return 0;
}

static int give_cooling(void *context, double time, size_t count, const double *points,
                        const double *primitives, double *rates) {
  (void)context;
  (void)time;
  for (size_t i = 0; i < count; ++i)
    rates[POSDIV_ENERGY * count + i] = -(1 + points[i]) * primitives[POSDIV_PRESSURE * count + i];
  return 0;
}

posdiv_stepper *scene_stepper(const scene *setup, posdiv_mesh *mesh) {
  client parts = {0};
  posdiv_stepper *stepper = NULL;
  ASSERT_OK(posdiv_operator_create(mesh, setup->degree, &parts.cdg));
  ASSERT_OK(posdiv_operator_set_cad(parts.cdg, setup->cad));
  ASSERT_OK(posdiv_operator_set_gravity(parts.cdg, setup->sources ? give_gravity : NULL, NULL));
  ASSERT_OK(posdiv_operator_set_source(parts.cdg, setup->sources ? give_cooling : NULL, NULL));
  ASSERT_OK(posdiv_stepper_create(parts.cdg, POSDIV_SSPRK3, &stepper));
  ASSERT_OK(posdiv_limiter_create_positivity(parts.cdg, &parts.positivity));
  ASSERT_OK(posdiv_stepper_add_limiter(stepper, parts.positivity));
  ASSERT_OK(posdiv_limiter_create_cos(parts.cdg, &parts.cos));
  ASSERT_OK(posdiv_stepper_add_limiter(stepper, parts.cos));
  client_destroy(&parts);
  return stepper;
}

void scene_advance(const scene *setup, posdiv_mesh *mesh, posdiv_state *state, int steps) {
  posdiv_stepper *stepper = scene_stepper(setup, mesh);
  for (int step = 0; step < steps; ++step)
    ASSERT_OK(posdiv_stepper_step_towards(stepper, state, 1e3));
  posdiv_stepper_destroy(&stepper);
}

scene scene_of_shape(int index) {
  const int dimension = shape_dimension(index);
  return (scene){.dimension = dimension,
                 .degree = shape_degree(index),
                 .cells = {dimension == 3 ? 4 : 5, 3, 2},
                 .sides = index < SHAPES ? "pppppp" : "iomwwo"};
}

staged stage(scene setup) {
  staged self = {.setup = setup};
  self.state = scene_state(&setup, &self.mesh);
  return self;
}

void unstage(staged *self) {
  posdiv_state_destroy(&self->state);
  posdiv_mesh_destroy(&self->mesh);
}

void assert_same_run(const posdiv_state *a, const posdiv_state *b) {
  ck_assert_uint_eq(client_checksum(a), client_checksum(b));
  for (int diagnostic = POSDIV_STEPS; diagnostic <= POSDIV_TOTAL_MOMENTUM_Z; ++diagnostic)
    ck_assert_msg(client_measure(a, diagnostic) == client_measure(b, diagnostic),
                  "diagnostic %d differs", diagnostic);
}
