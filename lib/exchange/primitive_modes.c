#include "exchange/primitive_modes.h"

#include <math.h>
#include <string.h>

/* As in the positivity limiter, no point counts as thinner than this share of its cell. */
static const double DENSITY_SHARE = 0.25;

double pd_density_scale(double mean, double least) {
  return least < DENSITY_SHARE * mean ? (1 - DENSITY_SHARE) * mean / (mean - least) : 1;
}

PD_PACK_CLONES void pd_field_energy_modes(const pd_pack_sampling *plan, const pd_cells *cells,
                                          pd_pack *modes) {
  pd_pack energy[PD_MAX_SAMPLES];
  pd_pack field[PD_MAX_SAMPLES];
  memset(energy, 0, (size_t)plan->sampling.count * sizeof *energy);
  for (int v = PD_FIELD; v < PD_ENERGY; ++v) {
    pd_pack_evaluate(plan, cells->modes[v], field);
    for (int i = 0; i < plan->sampling.count; ++i)
      energy[i] += 0.5 * field[i] * field[i];
  }
  pd_pack_project(plan, energy, modes);
}

/* The flow in the frame of the averages, with its variation scaled to keep that share. */
typedef struct {
  pd_pack scale;
  pd_pack density[PD_MAX_SAMPLES];
} limited_flow;

PD_PACK_CLONES static void limit_flow(const pd_pack_sampling *plan, const pd_cells *cells,
                                      limited_flow *flow) {
  const pd_pack mean = cells->average[PD_DENSITY];
  pd_pack_evaluate(plan, cells->modes[PD_DENSITY], flow->density);
  double least[PD_PACK];
  memcpy(least, &mean, sizeof least);
  for (int j = 0; j < plan->sampling.count; ++j)
    PD_FOR_PACK (i)
      least[i] = flow->density[j][i] < least[i] ? flow->density[j][i] : least[i];
  PD_FOR_PACK (i)
    flow->scale[i] = pd_density_scale(mean[i], least[i]);
  for (int j = 0; j < plan->sampling.count; ++j)
    flow->density[j] = mean + flow->scale * (flow->density[j] - mean);
}

static void sample_momentum(const pd_pack_sampling *plan, const pd_cells *cells,
                            const limited_flow *flow, int v, pd_pack *samples) {
  const pd_pack velocity = cells->average[v] / cells->average[PD_DENSITY];
  pd_pack modes[PD_MAX_MODES];
  for (int m = 0; m < plan->wide_modes; ++m)
    modes[m] = flow->scale * (cells->modes[v][m] - velocity * cells->modes[PD_DENSITY][m]);
  pd_pack_evaluate(plan, modes, samples);
}

void pd_velocity_modes(const pd_pack_sampling *plan, const pd_cells *cells, pd_pack *modes) {
  limited_flow flow;
  limit_flow(plan, cells, &flow);
  for (int v = PD_MOMENTUM; v < PD_FIELD; ++v, modes += plan->modes) {
    pd_pack samples[PD_MAX_SAMPLES];
    sample_momentum(plan, cells, &flow, v, samples);
    for (int j = 0; j < plan->sampling.count; ++j)
      samples[j] /= flow.density[j];
    pd_pack_project(plan, samples, modes);
    modes[0] += cells->average[v] / cells->average[PD_DENSITY];
  }
}

/* Of the kinetic energy in the frame of the averages. */
PD_PACK_CLONES static void flow_energy_modes(const pd_pack_sampling *plan, const pd_cells *cells,
                                             pd_pack *modes) {
  limited_flow flow;
  pd_pack energy[PD_MAX_SAMPLES];
  pd_pack momentum[PD_MAX_SAMPLES];
  limit_flow(plan, cells, &flow);
  memset(energy, 0, (size_t)plan->sampling.count * sizeof *energy);
  for (int v = PD_MOMENTUM; v < PD_FIELD; ++v) {
    sample_momentum(plan, cells, &flow, v, momentum);
    for (int j = 0; j < plan->sampling.count; ++j)
      energy[j] += momentum[j] * momentum[j];
  }
  for (int j = 0; j < plan->sampling.count; ++j)
    energy[j] /= 2 * flow.density[j];
  pd_pack_project(plan, energy, modes);
}

/* Adds the mean of |B|^2 / 2 beyond that of the averages' field. */
PD_PACK_CLONES static void add_field_variation(const pd_sampling *sampling, const pd_cells *cells,
                                               pd_pack *sum) {
  for (int v = PD_FIELD; v < PD_ENERGY; ++v)
    *sum +=
        0.5 * (cells->modes[v][0] - cells->average[v]) * (cells->modes[v][0] + cells->average[v]);
  int m = 0;
  PD_FOR_MODES (sampling->dimension, sampling->degree + 1, mx, my, mz) {
    const double weight = 0.5 / ((2 * mx + 1) * (2 * my + 1) * (2 * mz + 1));
    for (int v = PD_FIELD; v < PD_ENERGY && m > 0; ++v)
      *sum += weight * cells->modes[v][m] * cells->modes[v][m];
    ++m;
  }
}

void pd_variation_modes(const pd_pack_sampling *plan, const pd_cells *cells, bool mean_only,
                        pd_pack *modes) {
  flow_energy_modes(plan, cells, modes);
  add_field_variation(&plan->sampling, cells, modes);
  if (mean_only)
    return;
  pd_pack field[PD_MAX_MODES];
  pd_field_energy_modes(plan, cells, field);
  for (int m = 1; m < plan->modes; ++m) {
    const int wide = plan->wide[m];
    modes[m] += field[m];
    for (int v = PD_MOMENTUM; v < PD_FIELD; ++v) {
      const pd_pack velocity = cells->average[v] / cells->average[PD_DENSITY];
      modes[m] +=
          velocity * (cells->modes[v][wide] - 0.5 * velocity * cells->modes[PD_DENSITY][wide]);
    }
  }
}

/* Where truncation error exceeds the heat, the polynomials hold less than none. The size of that
 * error is then all that is known of the heat, and the averages bound it. */
double pd_positive_heat(double found, double bound) {
  return found > 0 ? found : found < 0 ? fmin(-found, bound) : bound;
}

void pd_heat_modes(const pd_pack_sampling *plan, const pd_cells *cells, bool mean_only,
                   pd_pack *modes) {
  pd_variation_modes(plan, cells, mean_only, modes);
  PD_FOR_PACK (i) {
    const double bound = pd_internal_energy((const double *)cells->average + i, PD_PACK);
    modes[0][i] = pd_positive_heat(bound - modes[0][i], bound);
  }
  for (int m = 1; m < plan->modes && !mean_only; ++m)
    modes[m] = cells->modes[PD_ENERGY][plan->wide[m]] - modes[m];
}
