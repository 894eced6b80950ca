#include "support/client.h"

#include "support/harness.h"

#include <math.h>

const int client_cells[3] = {6, 5, 3};
const double client_lower[3] = {0, 0, 0};
const double client_upper[3] = {1, 1, 1};

static double phase(size_t count, const double *point) {
  return 2 * M_PI * (point[0] + point[count] + point[2 * count]);
}

int client_flow(void *context, double time, size_t count, const double *points, double *values) {
  (void)context;
  (void)time;
  for (size_t i = 0; i < count; ++i) {
    const double angle = phase(count, points + i);
    values[POSDIV_DENSITY * count + i] = 1 + 0.3 * sin(angle);
    values[POSDIV_VELOCITY_X * count + i] = 0.5 + 0.2 * cos(angle);
    values[POSDIV_VELOCITY_Y * count + i] = 0.3 * sin(angle);
    values[POSDIV_FIELD_X * count + i] = 0.5;
    values[POSDIV_PRESSURE * count + i] = 1 + 0.2 * cos(angle);
  }
  return 0;
}

int client_potential(void *context, double time, size_t count, const double *points,
                     double *values) {
  (void)context;
  (void)time;
  for (size_t i = 0; i < count; ++i)
    values[2 * count + i] = 0.03 * sin(phase(count, points + i));
  return 0;
}

int client_gas(void *context, size_t count, const double *density, const double *energy,
               double *pressure, double *dp_ddensity, double *dp_denergy) {
  (void)context;
  for (size_t i = 0; i < count; ++i) {
    dp_ddensity[i] = 0.4 * energy[i];
    dp_denergy[i] = 0.4 * density[i];
    pressure[i] = dp_denergy[i] * energy[i];
  }
  return 0;
}

void client_assemble(client *self, int degree) {
  ASSERT_OK(posdiv_state_create(self->mesh, degree, &self->state));
  ASSERT_OK(posdiv_state_project(self->state, client_flow, client_potential, NULL));
  ASSERT_OK(posdiv_operator_create(self->mesh, degree, &self->cdg));
  ASSERT_OK(posdiv_limiter_create_cos(self->cdg, &self->cos));
  ASSERT_OK(posdiv_limiter_create_positivity(self->cdg, &self->positivity));
  ASSERT_OK(posdiv_stepper_create(self->cdg, POSDIV_SSPRK3, &self->stepper));
  ASSERT_OK(posdiv_stepper_add_limiter(self->stepper, self->cos));
  ASSERT_OK(posdiv_stepper_add_limiter(self->stepper, self->positivity));
}

client client_create(int dimension, int degree) {
  client self = {0};
  ASSERT_OK(posdiv_mesh_create(dimension, client_cells, client_lower, client_upper, &self.mesh));
  client_assemble(&self, degree);
  return self;
}

void client_destroy(client *self) {
  posdiv_stepper_destroy(&self->stepper);
  posdiv_limiter_destroy(&self->positivity);
  posdiv_limiter_destroy(&self->cos);
  posdiv_operator_destroy(&self->cdg);
  posdiv_state_destroy(&self->state);
  posdiv_mesh_destroy(&self->mesh);
}

uint64_t client_checksum(const posdiv_state *state) {
  uint64_t checksum = 0;
  ASSERT_OK(posdiv_state_checksum(state, &checksum));
  return checksum;
}

double client_measure(const posdiv_state *state, posdiv_diagnostic diagnostic) {
  double value = NAN;
  ASSERT_OK(posdiv_state_measure(state, diagnostic, &value));
  return value;
}

double client_time(const posdiv_state *state) {
  double time = NAN;
  ASSERT_OK(posdiv_state_get_time(state, &time));
  return time;
}
