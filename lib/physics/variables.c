#include "physics/variables.h"

#include "core/error.h"

#include <math.h>

const char *pd_variable_name(posdiv_form form, int variable) {
  static const char *const names[2][PD_VARIABLES] = {
      {"density", "x momentum", "y momentum", "z momentum", "x field", "y field", "z field",
       "energy"},
      {"density", "x velocity", "y velocity", "z velocity", "x field", "y field", "z field",
       "pressure"}};
  return names[form != POSDIV_CONSERVED][variable];
}

static double squared(const double *state, size_t first, size_t stride) {
  const double *const vector = state + first * stride;
  return vector[0] * vector[0] + vector[stride] * vector[stride] +
         vector[2 * stride] * vector[2 * stride];
}

double pd_internal_energy(const double *conserved, size_t stride) {
  return conserved[PD_ENERGY * stride] -
         0.5 * (squared(conserved, PD_MOMENTUM, stride) / conserved[PD_DENSITY] +
                squared(conserved, PD_FIELD, stride));
}

int pd_invalid_primitive(const double *primitive, size_t stride) {
  for (int v = 0; v < PD_VARIABLES; ++v) {
    const double value = primitive[v * stride];
    if (!isfinite(value) || ((v == PD_DENSITY || v == PD_ENERGY) && value <= 0))
      return v;
  }
  return -1;
}

posdiv_status pd_to_conserved(const pd_gas *gas, size_t count, bool with_field, double *batch) {
  double *const energy = batch + PD_ENERGY * count;
  PD_TRY(pd_gas_internal(gas, count, batch, energy, energy));
  for (size_t i = 0; i < count; ++i) {
    energy[i] += 0.5 * (batch[i] * squared(batch + i, PD_MOMENTUM, count) +
                        (with_field ? squared(batch + i, PD_FIELD, count) : 0));
    for (size_t c = 0; c < 3; ++c)
      batch[(PD_MOMENTUM + c) * count + i] *= batch[i];
  }
  return POSDIV_OK;
}

posdiv_status pd_to_primitive(const pd_gas *gas, size_t count, double *batch) {
  double *const energy = batch + PD_ENERGY * count;
  for (size_t i = 0; i < count; ++i) {
    energy[i] = pd_internal_energy(batch + i, count);
    for (size_t c = 0; c < 3; ++c)
      batch[(PD_MOMENTUM + c) * count + i] /= batch[i];
  }
  return pd_gas_pressure(gas, count, batch, energy, energy, NULL);
}

posdiv_status pd_raise_signal_speeds(const pd_gas *gas, int dimension, const double *spacing,
                                     const double *conserved, double *speed) {
  const double density = conserved[PD_DENSITY];
  const double internal = pd_internal_energy(conserved, 1);
  double pressure = 0;
  double sound = 0;
  PD_TRY(pd_gas_pressure(gas, 1, &density, &internal, &pressure, &sound));
  const double sum = sound + squared(conserved, PD_FIELD, 1) / density;
  double by_axes = 0;
  double by_flow = 0;
  double shortest = spacing[0];
  for (int d = 0; d < dimension; ++d) {
    const double normal = conserved[PD_FIELD + d] * conserved[PD_FIELD + d] / density;
    const double flow = fabs(conserved[PD_MOMENTUM + d] / density);
    const double along = flow + sqrt(0.5 * (sum + sqrt(fmax(sum * sum - 4 * sound * normal, 0))));
    speed[d] = fmax(speed[d], along);
    by_axes = hypot(by_axes, along / spacing[d]);
    by_flow = hypot(by_flow, flow / spacing[d]);
    shortest = fmin(shortest, spacing[d]);
  }
  const double rate = fmin(by_axes, by_flow + sqrt(sum) / shortest);
  speed[PD_CROSSING_RATE] = fmax(speed[PD_CROSSING_RATE], rate);
  return POSDIV_OK;
}
