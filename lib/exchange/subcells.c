#include "exchange/subcells.h"

#include "core/error.h"
#include "exchange/primitive_modes.h"
#include "numerics/overlap.h"
#include "state/ranges.h"

#include <math.h>
#include <string.h>

/* No part of a cell has less than this share of its mean density, heat or energy. */
static const double LEAST_SHARE = 0.05;

const char *posdiv_quantity_name(posdiv_quantity quantity) {
  static const char *const names[PD_QUANTITIES] = {
      "density",           "velocity_x",        "velocity_y",
      "velocity_z",        "mag_field_x",       "mag_field_y",
      "mag_field_z",       "pressure",          "energy",
      "momentum_x",        "momentum_y",        "momentum_z",
      "current_density_x", "current_density_y", "current_density_z",
      "vorticity_x",       "vorticity_y",       "vorticity_z"};
  return (int)quantity >= 0 && (int)quantity < PD_QUANTITIES ? names[quantity] : NULL;
}

static bool is_divided(const pd_subcells *job) {
  return job->parts[0] > 1;
}

/* The averages of a polynomial of degree k + 1 over the row of parts at (y, z). */
static void average_row(const pd_subcells *job, const pd_pack *modes, int y, int z, pd_pack *row) {
  if (!is_divided(job)) {
    row[0] = modes[0];
    return;
  }
  const pd_layout *const layout = &job->state->layout;
  if (job->by_volume != NULL) {
    pd_average_mapped_row(layout, job->by_volume, job->parts[0], modes, y, z, row);
    return;
  }
  pd_pack along[PD_MAX_DEGREE + 2] = {{0}};
  PD_FOR_MODES (layout->dimension, layout->degree + 1, mx, my, mz)
    along[mx] += job->mean[1][y][my] * job->mean[2][z][mz] * *modes++;
  for (int x = 0; x < job->parts[0]; ++x) {
    row[x] = (pd_pack){0};
    for (int m = layout->degree + 1; m >= 0; --m)
      row[x] += job->mean[0][x][m] * along[m];
  }
}

/* Scales the variation of the first polynomial as far as its least part needs, and that of the
 * others with it. */
static void keep_positive(const pd_subcells *job, int count, pd_pack *const *modes) {
  const pd_pack mean = modes[0][0];
  pd_pack least = mean;
  for (int i = 0; i < job->parts[1] * job->parts[2]; ++i) {
    pd_pack row[POSDIV_MAX_SUBCELLS];
    average_row(job, modes[0], i % job->parts[1], i / job->parts[1], row);
    for (int x = 0; x < job->parts[0]; ++x)
      PD_FOR_PACK (cell)
        least[cell] = row[x][cell] < least[cell] ? row[x][cell] : least[cell];
  }
  pd_pack scale = {0};
  PD_FOR_PACK (i)
    scale[i] =
        least[i] < LEAST_SHARE * mean[i] ? (1 - LEAST_SHARE) * mean[i] / (mean[i] - least[i]) : 1;
  for (int v = 0; v < count; ++v)
    for (int m = 1; m < job->plan.wide_modes; ++m)
      modes[v][m] *= scale;
}

/* What a pack's parts are averaged from. A velocity has the momentum here, and a pressure the heat.
 */
typedef struct {
  pd_cells cells;
  pd_pack heat[PD_MAX_MODES];
  pd_pack curl[2][3][PD_MAX_MODES];
} polynomials;

static const pd_pack *modes_of(const polynomials *found, int quantity) {
  const int curl = quantity - POSDIV_QUANTITY_CURRENT_X;
  if (curl >= 0)
    return found->curl[curl / 3][curl % 3];
  if (quantity >= POSDIV_QUANTITY_MOMENTUM_X)
    return found->cells.modes[PD_MOMENTUM + quantity - POSDIV_QUANTITY_MOMENTUM_X];
  if (quantity == POSDIV_QUANTITY_PRESSURE)
    return found->heat;
  return found->cells.modes[quantity == POSDIV_QUANTITY_ENERGY ? PD_ENERGY : quantity];
}

/* From degree k to k + 1, in place. */
static void widen(const pd_pack_sampling *plan, pd_pack *modes) {
  for (int wide = plan->wide_modes - 1, m = plan->modes - 1; wide > 0; --wide)
    modes[wide] = plan->wide[m] == wide ? modes[m--] : (pd_pack){0};
}

static void find_polynomials(const pd_subcells *job, const pd_slots *slots, polynomials *found) {
  pd_cells *const cells = &found->cells;
  const bool with_heat = job->wanted[POSDIV_QUANTITY_PRESSURE];
  if (job->by_volume != NULL)
    pd_load_mapped_cells(job->state, &job->plan, slots, cells, with_heat ? found->heat : NULL);
  else
    pd_cells_load(job->state, &job->plan, PD_PRIMAL, slots, cells);
  for (int i = 0; i < 2; ++i) {
    if (job->curl[i] == NULL)
      continue;
    pd_curl_modes(job->curl[i], slots, cells, found->curl[i]);
    for (int c = 0; c < 3; ++c)
      widen(&job->plan, found->curl[i][c]);
  }
  if (with_heat && job->by_volume == NULL)
    pd_heat_modes(&job->plan, cells, !is_divided(job), found->heat);
  if (!is_divided(job)) {
    for (int v = PD_FIELD; v < PD_ENERGY; ++v)
      cells->modes[v][0] = cells->average[v];
    return;
  }
  if (with_heat) {
    widen(&job->plan, found->heat);
    keep_positive(job, 1, (pd_pack *[]){found->heat});
  }
  keep_positive(job, 4,
                (pd_pack *[]){cells->modes[PD_DENSITY], cells->modes[PD_MOMENTUM],
                              cells->modes[PD_MOMENTUM + 1], cells->modes[PD_MOMENTUM + 2]});
  keep_positive(job, 1, (pd_pack *[]){cells->modes[PD_ENERGY]});
}

typedef struct {
  const pd_subcells *job;
  const pd_array_shape *shape;
  double *const *arrays;
} destination;

static posdiv_status export_row(const destination *to, const polynomials *found,
                                const ptrdiff_t *corner, int y, int z) {
  const pd_subcells *const job = to->job;
  const ptrdiff_t *const stride = to->shape->stride;
  pd_pack density[POSDIV_MAX_SUBCELLS];
  pd_pack row[POSDIV_MAX_SUBCELLS];
  average_row(job, found->cells.modes[PD_DENSITY], y, z, density);
  for (size_t q = 0; q < job->count; ++q) {
    const int quantity = job->quantities[q];
    if (quantity >= POSDIV_QUANTITY_SCALARS)
      continue;
    average_row(job, modes_of(found, quantity), y, z, row);
    if (quantity == POSDIV_QUANTITY_PRESSURE)
      PD_TRY(pd_gas_pressure(&job->state->gas, (size_t)job->parts[0] * PD_PACK, (double *)density,
                             (double *)row, (double *)row, NULL));
    for (int x = 0; x < job->parts[0]; ++x) {
      if (quantity >= POSDIV_QUANTITY_VELOCITY_X && quantity <= POSDIV_QUANTITY_VELOCITY_Z)
        row[x] /= density[x];
      PD_FOR_PACK (i)
        to->arrays[q][corner[i] + x * stride[0] + y * stride[1] + z * stride[2]] = row[x][i];
    }
  }
  return POSDIV_OK;
}

/* The fraction's variation about the cell's own is scaled down as far as its range needs. */
static void export_scalar(const destination *to, const pd_slots *slots, const polynomials *found,
                          const ptrdiff_t *corner, size_t q) {
  const pd_subcells *const job = to->job;
  const pd_layout *const layout = &job->state->layout;
  const int scalar = job->quantities[q] - POSDIV_QUANTITY_SCALARS;
  const double *const range = pd_range_of(job->state, scalar);
  pd_pack density[PD_MAX_MODES];
  pd_pack variation[PD_MAX_MODES];
  pd_pack_gather(job->state, PD_PRIMAL, slots, 0, job->plan.modes, density);
  pd_pack_gather(job->state, PD_PRIMAL, slots,
                 pd_fluid_at(layout->dimension, layout->degree, PD_VARIABLES + scalar),
                 job->plan.modes, variation);
  const pd_pack fraction = variation[0] / density[0];
  for (int m = 0; m < job->plan.modes; ++m)
    variation[m] = m == 0 ? (pd_pack){0} : variation[m] - fraction * density[m];
  widen(&job->plan, variation);
  pd_pack scale = (pd_pack){0} + 1;
  const int rows = job->parts[1] * job->parts[2];
  for (int turn = 0; turn < 2 * rows; ++turn) {
    const int y = turn % rows % job->parts[1];
    const int z = turn % rows / job->parts[1];
    pd_pack mass[POSDIV_MAX_SUBCELLS];
    pd_pack row[POSDIV_MAX_SUBCELLS];
    average_row(job, found->cells.modes[PD_DENSITY], y, z, mass);
    average_row(job, variation, y, z, row);
    for (int x = 0; x < job->parts[0]; ++x) {
      const ptrdiff_t *const stride = to->shape->stride;
      PD_FOR_PACK (i) {
        const double change = row[x][i] / mass[x][i];
        if (turn >= rows)
          to->arrays[q][corner[i] + x * stride[0] + y * stride[1] + z * stride[2]] =
              fraction[i] + scale[i] * change;
        else if (change != 0)
          scale[i] = fmax(fmin(scale[i], (range[change > 0] - fraction[i]) / change), 0);
      }
    }
  }
}

static int first_part(const pd_subcells *job, int axis, int slot) {
  return axis < job->state->layout.dimension ? (slot - 1) * job->parts[axis] : slot;
}

static posdiv_status export_pack(const void *context, const pd_slots *slots) {
  const destination *const to = context;
  const pd_subcells *const job = to->job;
  polynomials found;
  find_polynomials(job, slots, &found);
  ptrdiff_t corner[PD_PACK];
  PD_FOR_PACK (i) {
    const int *const slot = slots->slot[i];
    corner[i] = pd_array_index(to->shape, (const int[]){first_part(job, 0, slot[0]),
                                                        first_part(job, 1, slot[1]),
                                                        first_part(job, 2, slot[2])});
  }
  for (int z = 0; z < job->parts[2]; ++z)
    for (int y = 0; y < job->parts[1]; ++y)
      PD_TRY(export_row(to, &found, corner, y, z));
  for (size_t q = 0; q < job->count; ++q)
    if (job->quantities[q] >= POSDIV_QUANTITY_SCALARS)
      export_scalar(to, slots, &found, corner, q);
  return POSDIV_OK;
}

static posdiv_status export_mapped_pack(const void *context, const pd_slots *slots) {
  const destination *const to = context;
  pd_subcells job = *to->job;
  pd_part_means means;
  if (is_divided(&job))
    pd_find_part_means(&job.state->layout, slots, job.parts, &means);
  job.by_volume = &means;
  return export_pack(&(destination){&job, to->shape, to->arrays}, slots);
}

pd_array_shape pd_subcells_shape(const pd_subcells *job, const pd_box *cells) {
  pd_box parts;
  for (int d = 0; d < 3; ++d) {
    parts.begin[d] = first_part(job, d, cells->begin[d]);
    parts.end[d] = first_part(job, d, cells->end[d]);
  }
  return pd_array_shape_packed(&parts);
}

/* A host's gas can fail, and its message belongs to the calling thread. */
posdiv_status pd_subcells_export(const pd_subcells *job, const pd_box *cells,
                                 const pd_array_shape *shape, double *const *arrays) {
  const posdiv_state *const state = job->state;
  return pd_visit_packs(&state->layout, cells,
                        state->gas.eos == NULL ? pd_mesh_threads(state->mesh) : 1,
                        pd_mesh_mapped(state->mesh) ? export_mapped_pack : export_pack,
                        &(destination){job, shape, arrays});
}

static posdiv_status divide_axis(pd_subcells *job, int d, int parts) {
  const int cells = job->state->mesh->cells[d];
  PD_REQUIRE(cells < INT32_MAX / parts, "%d subcells of %d cells along %c are too many", parts,
             cells, "xyz"[d]);
  job->parts[d] = parts;
  for (int j = 0; j < parts; ++j) {
    pd_overlap overlap;
    const pd_interval part = {(2.0 * j - parts) / parts, (2.0 * j + 2 - parts) / parts};
    pd_overlap_build(0, (pd_interval){-1, 1}, job->state->layout.degree + 1, part, &overlap);
    memcpy(job->mean[d][j], overlap.weight[0], sizeof job->mean[d][j]);
  }
  return POSDIV_OK;
}

posdiv_status pd_subcells_begin(const posdiv_state *state, const pd_box *cells, int subcells,
                                size_t count, const int *quantities, pd_subcells *job) {
  const pd_layout *const layout = &state->layout;
  *job = (pd_subcells){.state = state, .count = count, .quantities = quantities};
  PD_REQUIRE(subcells >= 1 && subcells <= POSDIV_MAX_SUBCELLS, "subcells is %d; it must be 1 to %d",
             subcells, POSDIV_MAX_SUBCELLS);
  for (size_t q = 0; q < count; ++q) {
    if (quantities[q] >= POSDIV_QUANTITY_SCALARS &&
        quantities[q] - POSDIV_QUANTITY_SCALARS < layout->scalars)
      continue;
    PD_REQUIRE(quantities[q] >= 0 && quantities[q] < PD_QUANTITIES,
               "quantities[%zu], %d, is not a posdiv_quantity", q, quantities[q]);
    job->wanted[quantities[q]] = true;
  }
  for (int d = 0; d < 3; ++d)
    PD_TRY(divide_axis(job, d, d < layout->dimension ? subcells : 1));
  pd_pack_sampling_build(layout->dimension, layout->degree, false, &job->plan);
  for (int i = 0; i < 2; ++i) {
    const bool *const wanted = job->wanted + POSDIV_QUANTITY_CURRENT_X + 3 * i;
    if (!wanted[0] && !wanted[1] && !wanted[2])
      continue;
    PD_TRY(
        pd_curl_create(state, cells, &job->plan, i == 0 ? PD_FIELD : PD_MOMENTUM, &job->curl[i]));
  }
  return POSDIV_OK;
}

void pd_subcells_end(pd_subcells *job) {
  for (int i = 0; i < 2; ++i)
    pd_free(job->curl[i]);
}
