#include "exchange/tiles.h"

#include "core/error.h"
#include "exchange/mapped_tiles.h"
#include "state/ranges.h"
#include "state/samples.h"

#include <math.h>
#include <string.h>

enum {
  TILE_POINTS = 8192, /* of the primitives; their values then stay in the cache */
  GAUSS_SAMPLES = (PD_MAX_DEGREE_3D + 2) * (PD_MAX_DEGREE_3D + 2) * (PD_MAX_DEGREE_3D + 2)
};

/* Along the last axis a tile holds whole strips. */
static void tile_size(const pd_layout *layout, int *size) {
  const int dimension = pd_dimension(layout);
  size[0] = size[1] = size[2] = 1;
  int points = size[dimension - 1] = layout->lanes;
  for (int d = 0; d < dimension; ++d)
    points *= layout->degree + 2;
  for (; 2 * points <= TILE_POINTS; points *= 2) {
    int shortest = 0;
    for (int d = 1; d < dimension; ++d)
      shortest = size[d] < size[shortest] ? d : shortest;
    size[shortest] *= 2;
  }
}

posdiv_status pd_for_tiles(const pd_layout *layout, pd_grid grid,
                           posdiv_status (*visit)(void *context, const pd_box *box),
                           void *context) {
  const pd_box cells = pd_cell_box(layout, grid);
  int size[3];
  tile_size(layout, size);
  pd_box tiles;
  for (int d = 0; d < 3; ++d) {
    tiles.begin[d] = cells.begin[d] / size[d];
    tiles.end[d] = (cells.end[d] - 1) / size[d] + 1;
  }
  PD_FOR_BOX (tiles, tile) {
    pd_box box = cells;
    for (int d = 0; d < 3; ++d) {
      box.begin[d] = tile[d] == tiles.begin[d] ? cells.begin[d] : tile[d] * size[d];
      box.end[d] = tile[d] + 1 == tiles.end[d] ? cells.end[d] : (tile[d] + 1) * size[d];
    }
    PD_TRY(visit(context, &box));
  }
  return POSDIV_OK;
}

posdiv_status pd_tile_create(const posdiv_state *state, pd_grid grid, int components, bool ends,
                             pd_tile **tile) {
  const pd_layout *const layout = &state->layout;
  int size[3];
  tile_size(layout, size);
  size_t most = 1;
  for (int d = 0; d < pd_dimension(layout); ++d)
    most *= (size_t)(size[d] <= layout->cells[d] ? size[d] : layout->cells[d] + 1) *
            (size_t)(layout->degree + (ends ? 4 : 2));
  pd_tile *const made = pd_allocate(
      1, sizeof *made + (3 + (size_t)components) * most * sizeof(double), "a callback's batch");
  if (made == NULL)
    return POSDIV_ERROR_MEMORY;
  made->state = state;
  made->grid = grid;
  made->points = (double *)(made + 1);
  made->values = made->points + 3 * most;
  pd_pack_sampling_build(layout->dimension, layout->degree, ends, &made->plan);
  *tile = made;
  return POSDIV_OK;
}

/* Repeats the first `given` values until there are `count`. */
static void repeat(double *values, size_t given, size_t count) {
  for (; given < count; given *= 2)
    memcpy(values + given, values, (2 * given < count ? given : count - given) * sizeof *values);
}

static void place_along(pd_tile *tile, int axis, size_t run) {
  const pd_sampling *const sampling = &tile->plan.sampling;
  const posdiv_mesh *const mesh = tile->state->mesh;
  double *const first = tile->points + (size_t)axis * tile->count;
  double *next = first;
  int slot[3] = {tile->box.begin[0], tile->box.begin[1], tile->box.begin[2]};
  for (; slot[axis] < tile->box.end[axis]; ++slot[axis]) {
    const pd_image image = pd_image_of(&tile->state->layout, tile->grid, slot, -1);
    for (int j = 0; j < sampling->line; ++j, next += run) {
      const double x = pd_image_coordinate(mesh, &image, axis, sampling->node[j]);
#pragma omp simd
      for (size_t i = 0; i < run; ++i)
        next[i] = x;
    }
  }
  repeat(first, (size_t)(next - first), tile->count);
}

static void place_points(pd_tile *tile, const pd_box *box) {
  const pd_sampling *const sampling = &tile->plan.sampling;
  const int dimension = pd_dimension(&tile->state->layout);
  tile->box = *box;
  tile->count = pd_box_count(box) * (size_t)sampling->count;
  memset(tile->points + dimension * tile->count, 0, (3 - dimension) * tile->count * sizeof(double));
  int run = 1;
  for (int d = dimension - 1, known = 1; d >= 0; --d, known *= sampling->line) {
    place_along(tile, d, (size_t)run);
    for (int i = known; i < known * sampling->line; ++i)
      tile->offset[i] = tile->offset[i - known] + run;
    tile->stride[d] = (ptrdiff_t)run * sampling->line;
    run *= sampling->line * (box->end[d] - box->begin[d]);
  }
}

static posdiv_status ask(pd_tile *tile, const pd_box *box, posdiv_field_fn field, void *context,
                         size_t components, const char *what) {
  place_points(tile, box);
  const size_t count = tile->count;
  memset(tile->values, 0, components * count * sizeof(double));
  const int code = field(context, tile->state->time, count, tile->points, tile->values);
  if (code != 0)
    return PD_FAIL(POSDIV_ERROR_CALLBACK, "the %s callback returned %d", what, code);
  for (size_t c = 0; c < components; ++c) {
    const void *const values = tile->values + c * count;
    tile->uniform[c] =
        memcmp(values, (const double *)values + 1, (count - 1) * sizeof(double)) == 0;
  }
  return POSDIV_OK;
}

/* A quick look: a value that is not finite makes the sum so. */
PD_PACK_CLONES static bool looks_finite(const pd_tile *tile, size_t component) {
  enum { SUMS = 8 };
  const double *const values = tile->values + component * tile->count;
  const size_t count = tile->uniform[component] ? 1 : tile->count;
  double sums[SUMS] = {0};
  size_t i = 0;
  for (; i + SUMS <= count; i += SUMS)
#pragma GCC unroll 8
    for (size_t j = 0; j < SUMS; ++j)
      sums[j] += values[i + j];
  double sum = 0;
  for (; i < count; ++i)
    sum += values[i];
  for (size_t j = 0; j < SUMS; ++j)
    sum += sums[j];
  return isfinite(sum);
}

static bool is_positive(const pd_tile *tile, size_t component) {
  const double *const values = tile->values + component * tile->count;
  for (size_t i = 0; i < (tile->uniform[component] ? 1 : tile->count); ++i)
    if (values[i] <= 0)
      return false;
  return true;
}

/* The pressure gives way to the internal energy. */
posdiv_status pd_tile_ask_primitives(pd_tile *tile, const pd_box *box, posdiv_field_fn primitives,
                                     void *context) {
  PD_TRY(
      ask(tile, box, primitives, context, (size_t)tile->state->layout.variables, "initial data"));
  for (int s = 0; s < tile->state->layout.scalars; ++s)
    PD_TRY(pd_widen_range(tile->state, s, tile->count,
                          tile->values + (size_t)(PD_VARIABLES + s) * tile->count, "initial"));
  const pd_gas *const gas = &tile->state->gas;
  double *const energy = tile->values + PD_ENERGY * tile->count;
  pd_impose_isothermal(gas, tile->count, tile->values, energy);
  tile->uniform[PD_ENERGY] = tile->uniform[pd_is_isothermal(gas) ? PD_DENSITY : PD_ENERGY];
  bool valid = is_positive(tile, PD_DENSITY) && is_positive(tile, PD_ENERGY);
  for (size_t v = 0; v < PD_VARIABLES; ++v)
    valid = valid && looks_finite(tile, v);
  if (!valid)
    PD_TRY(pd_check_primitives(tile->plan.sampling.dimension, tile->count, tile->points,
                               tile->values, "initial"));
  if (pd_mesh_mapped(tile->state->mesh))
    pd_tile_weigh_field(tile);
  tile->uniform[PD_ENERGY] =
      tile->uniform[PD_ENERGY] && (gas->eos == NULL || tile->uniform[PD_DENSITY]);
  return pd_gas_internal(gas, tile->uniform[PD_ENERGY] ? 1 : tile->count, tile->values, energy,
                         energy);
}

posdiv_status pd_tile_ask_potential(pd_tile *tile, const pd_box *box, posdiv_field_fn potential,
                                    void *context) {
  PD_TRY(ask(tile, box, potential, context, 3, "vector potential"));
  for (size_t c = 0; c < 3; ++c) {
    const double *const values = tile->values + c * tile->count;
    for (size_t i = looks_finite(tile, c) ? tile->count : 0; i < tile->count; ++i)
      PD_REQUIRE(isfinite(values[i]), "the vector potential a%c is %g at %s; it must be finite",
                 "xyz"[c], values[i],
                 pd_point_label(tile->plan.sampling.dimension, tile->points + i, tile->count).text);
  }
  if (pd_mesh_mapped(tile->state->mesh))
    pd_tile_weigh_potential(tile);
  return POSDIV_OK;
}

void pd_tile_gather(const pd_tile *tile, const pd_slots *slots, int component, pd_pack *samples) {
  const double *const values = tile->values + (size_t)component * tile->count;
  const int count = tile->plan.sampling.count;
  if (tile->uniform[component]) {
    const double value = values[0];
    for (int j = 0; j < count; ++j)
      PD_FOR_PACK (i)
        ((double *)(samples + j))[i] = value;
    return;
  }
  const double *first[PD_PACK];
  PD_FOR_PACK (i) {
    first[i] = values;
    for (int d = 0; d < 3; ++d)
      first[i] += (slots->slot[i][d] - tile->box.begin[d]) * tile->stride[d];
  }
  for (int j = 0; j < count; ++j)
    PD_FOR_PACK (i)
      ((double *)(samples + j))[i] = first[i][tile->offset[j]];
}

/* The transform gives a constant exactly the same modes. */
void pd_tile_project(const pd_tile *tile, const pd_slots *slots, int component, pd_pack *modes) {
  if (tile->uniform[component]) {
    memset(modes, 0, (size_t)tile->plan.modes * sizeof *modes);
    modes[0] += tile->values[(size_t)component * tile->count];
    return;
  }
  pd_pack samples[GAUSS_SAMPLES];
  pd_tile_gather(tile, slots, component, samples);
  pd_pack_project(&tile->plan, samples, modes);
}

void pd_tile_project_scalar(const pd_tile *tile, const pd_slots *slots, int scalar,
                            pd_pack *modes) {
  pd_pack density[GAUSS_SAMPLES];
  pd_pack amount[GAUSS_SAMPLES];
  pd_tile_gather(tile, slots, PD_DENSITY, density);
  pd_tile_gather(tile, slots, PD_VARIABLES + scalar, amount);
  for (int j = 0; j < tile->plan.sampling.count; ++j)
    amount[j] *= density[j];
  if (pd_mesh_mapped(tile->state->mesh)) {
    pd_tile_find_shares(tile, slots, density);
    pd_tile_project_by_volume(tile, density, amount, modes);
  } else {
    pd_pack_project(&tile->plan, amount, modes);
  }
}

/* Half of a dual cell on a wall or a mirror is the image of the other. */
static void reflect(const pd_tile *tile, const pd_slots *slots, pd_pack *samples) {
  const posdiv_mesh *const mesh = tile->state->mesh;
  const pd_layout *const layout = &tile->state->layout;
  const size_t count = (size_t)tile->plan.sampling.count;
  PD_FOR_PACK (i) {
    bool on_side = false;
    for (int d = 0; d < mesh->dimension; ++d)
      on_side = on_side || (slots->slot[i][d] == 1 && layout->at_boundary[d][0]) ||
                (slots->slot[i][d] > layout->cells[d] && layout->at_boundary[d][1]);
    if (!on_side)
      continue;
    const pd_image image = pd_image_of(&tile->state->layout, PD_DUAL, slots->slot[i], -1);
    memset(samples + PD_FIELD * count, 0, 3 * count * sizeof *samples);
    pd_image_reflect(mesh, &image, tile->plan.sampling.line, PD_PACK * count, PD_PACK,
                     (double *)samples + i);
  }
}

PD_PACK_CLONES void pd_tile_project_gas(const pd_tile *tile, const pd_slots *slots,
                                        pd_pack modes[PD_VARIABLES][PD_MAX_MODES]) {
  const int count = tile->plan.sampling.count;
  pd_pack density[PD_VARIABLES * GAUSS_SAMPLES];
  pd_pack *const flow = density + PD_MOMENTUM * count;
  pd_pack *const energy = density + PD_ENERGY * count;
  for (int v = 0; v < PD_FIELD; ++v)
    pd_tile_gather(tile, slots, v, density + v * count);
  pd_tile_gather(tile, slots, PD_ENERGY, energy);
  if (tile->grid == PD_DUAL)
    reflect(tile, slots, density);
  for (int j = 0; j < count; ++j) {
    const pd_pack x = flow[j];
    const pd_pack y = flow[count + j];
    const pd_pack z = flow[2 * count + j];
    energy[j] += 0.5 * (density[j] * (x * x + y * y + z * z));
    flow[j] = x * density[j];
    flow[count + j] = y * density[j];
    flow[2 * count + j] = z * density[j];
  }
  if (pd_mesh_mapped(tile->state->mesh)) {
    pd_pack *const shares = density + PD_FIELD * count;
    pd_tile_find_shares(tile, slots, shares);
    for (int v = 0; v < PD_VARIABLES; ++v)
      if (v < PD_FIELD || v == PD_ENERGY)
        pd_tile_project_by_volume(tile, shares, density + v * count, modes[v]);
    return;
  }
  if (tile->uniform[PD_DENSITY])
    pd_tile_project(tile, slots, PD_DENSITY, modes[PD_DENSITY]);
  for (int v = tile->uniform[PD_DENSITY] ? PD_MOMENTUM : PD_DENSITY; v < PD_FIELD; ++v)
    pd_pack_project(&tile->plan, density + v * count, modes[v]);
  pd_pack_project(&tile->plan, energy, modes[PD_ENERGY]);
}
