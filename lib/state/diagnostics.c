#include <posdiv/diagnostics.h>

#include "core/error.h"
#include "core/hash.h"
#include "state/divergence.h"
#include "state/totals.h"

#include <math.h>

static posdiv_status relative_divergence(const posdiv_state *state, double *value) {
  pd_divergence primal;
  pd_divergence dual;
  PD_TRY(pd_measure_divergence(state, PD_PRIMAL, &primal));
  PD_TRY(pd_measure_divergence(state, PD_DUAL, &dual));
  const double field = fmax(primal.field, dual.field);
  *value = field > 0 ? fmax(primal.error, dual.error) / field : 0;
  return POSDIV_OK;
}

static double drift(const posdiv_state *state, int variable, double initial) {
  return (pd_total(state, variable) - initial) / initial;
}

static double measure(const posdiv_state *state, posdiv_diagnostic diagnostic) {
  const pd_record *const record = &state->record;
  switch (diagnostic) {
  case POSDIV_STEPS:
    return record->steps;
  case POSDIV_STAGES:
    return record->stages;
  case POSDIV_RETRIES:
    return record->retries;
  case POSDIV_INADMISSIBLE_STAGES:
    return record->inadmissible_stages;
  case POSDIV_LAST_STEP:
    return record->last_step;
  case POSDIV_MIN_DENSITY:
    return record->min_density;
  case POSDIV_MIN_PRESSURE:
    return record->min_pressure;
  case POSDIV_DIV_B:
    break; /* it can fail, so the caller takes it */
  case POSDIV_TOTAL_MASS:
    return pd_total(state, PD_DENSITY);
  case POSDIV_TOTAL_ENERGY:
    return pd_total(state, PD_ENERGY);
  case POSDIV_MAGNETIC_ENERGY:
    return pd_magnetic_energy(state);
  case POSDIV_MASS_DRIFT:
    return drift(state, PD_DENSITY, record->initial_mass);
  case POSDIV_ENERGY_DRIFT:
    return drift(state, PD_ENERGY, record->initial_energy);
  case POSDIV_LIMITER_ENERGY:
    return record->limiter_energy;
  case POSDIV_LIMITED_FRACTION:
    return record->cell_stages > 0 ? record->limited_cells / record->cell_stages : 0;
  case POSDIV_KINETIC_ENERGY:
    return pd_kinetic_energy(state);
  case POSDIV_TOTAL_MOMENTUM_X:
  case POSDIV_TOTAL_MOMENTUM_Y:
  case POSDIV_TOTAL_MOMENTUM_Z:
    return pd_total(state, PD_MOMENTUM + (int)diagnostic - POSDIV_TOTAL_MOMENTUM_X);
  case POSDIV_ANGULAR_MOMENTUM:
    return pd_angular_momentum(state);
  }
  return NAN;
}

posdiv_status posdiv_state_measure(const posdiv_state *state, posdiv_diagnostic diagnostic,
                                   double *value) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_REQUIRE_POINTER(value);
  const int scalar =
      (int)diagnostic < POSDIV_TOTAL_SCALARS ? -1 : (int)diagnostic - POSDIV_TOTAL_SCALARS;
  if (scalar >= 0 && scalar < state->layout.scalars) {
    *value = pd_total(state, PD_VARIABLES + scalar);
    return pd_comm_status(&state->mesh->comm);
  }
  PD_REQUIRE((int)diagnostic >= POSDIV_STEPS && (int)diagnostic <= POSDIV_ANGULAR_MOMENTUM,
             "diagnostic %d is not a posdiv_diagnostic", (int)diagnostic);
  if (diagnostic == POSDIV_ANGULAR_MOMENTUM && state->mesh->coordinates == POSDIV_CARTESIAN)
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED, "the angular momentum needs a curvilinear mesh");
  if (diagnostic == POSDIV_DIV_B)
    return relative_divergence(state, value);
  *value = measure(state, diagnostic);
  return pd_comm_status(&state->mesh->comm);
}

static uint64_t hash_slot(const posdiv_state *state, pd_grid grid, const pd_box *owned,
                          const int *slot) {
  const posdiv_mesh *const mesh = state->mesh;
  const pd_layout *const layout = &state->layout;
  uint64_t key = grid;
  bool inside = true;
  for (int d = 0; d < pd_dimension(layout); ++d) {
    key = key * ((uint64_t)mesh->cells[d] + 3) + (uint64_t)(layout->first[d] + slot[d]);
    inside = inside && slot[d] <= layout->cells[d];
  }
  const double *const bundle = pd_state_at(state, grid, slot, 0);
  uint64_t sum = 0;
  for (int c = 0; c < layout->size; ++c)
    if (inside ||
        (slot[0] < owned[c].end[0] && slot[1] < owned[c].end[1] && slot[2] < owned[c].end[2]))
      sum += pd_hash_double(key * (uint64_t)layout->size + (uint64_t)c,
                            bundle[(ptrdiff_t)c * layout->lanes]);
  return sum;
}

/* A sum of hashes, each keyed by its place in the whole mesh, has no order to depend on. It takes
 * the order of memory, a strip at a time. */
static uint64_t hash_grid(const posdiv_state *state, pd_grid grid) {
  enum { LEAST_FOR_THREADS = 4096 };
  const pd_layout *const layout = &state->layout;
  const int last = pd_dimension(layout) - 1;
  pd_box owned[PD_MAX_BUNDLE];
  for (int c = 0; c < layout->size; ++c)
    owned[c] = pd_owned_box(layout, grid, c);
  const pd_box slots = pd_face_box(layout, grid);
  uint64_t sum = 0;
#pragma omp parallel for reduction(+ : sum) num_threads(pd_mesh_threads(state->mesh)) if (pd_box_count(&slots) >= LEAST_FOR_THREADS)
  for (int first = 0; first < slots.end[last]; first += layout->lanes) {
    pd_box strip = slots;
    strip.begin[last] = first == 0 ? slots.begin[last] : first;
    strip.end[last] = strip.begin[last] + 1;
    PD_FOR_BOX (strip, start)
      for (int slot[3] = {start[0], start[1], start[2]};
           slot[last] < first + layout->lanes && slot[last] < slots.end[last]; ++slot[last])
        sum += hash_slot(state, grid, owned, slot);
  }
  return sum;
}

posdiv_status posdiv_state_checksum(const posdiv_state *state, uint64_t *checksum) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_REQUIRE_POINTER(checksum);
  uint64_t sum = 0;
  for (int b = 0; b < state->mesh->block_count; ++b)
    sum += hash_grid(pd_part(state, b), PD_PRIMAL) + hash_grid(pd_part(state, b), PD_DUAL);
  PD_TRY(pd_comm_sum_bits(&state->mesh->comm, &sum));
  *checksum = sum + pd_hash_double(0, state->time);
  return POSDIV_OK;
}
