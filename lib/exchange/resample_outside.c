#include "exchange/resample_outside.h"

#include "block/image.h"
#include "block/regroup.h"
#include "core/error.h"
#include "exchange/start.h"
#include "state/cell.h"

#include <math.h>
#include <string.h>

/* A far gas that differs from the last cell's by this much has nothing more to do with it. */
static const double PARTED = 0.1;

/* The cells of the whole mesh along a side, with index 0 along its axis. */
static pd_box side_of(pd_box cells, int axis, bool held) {
  cells.begin[axis] = 0;
  cells.end[axis] = 1;
  return held ? cells : (pd_box){{0}, {0}};
}

static void list_memories(const posdiv_state *source, int axis, int side, const pd_region *held) {
  const pd_layout *const layout = &source->layout;
  PD_FOR_BOX (held->box, cell) {
    int slot[3] = {0, 0, 0};
    for (int d = 0; d < pd_dimension(layout); ++d)
      slot[d] =
          d == axis ? source->outside->box[axis][side].begin[d] : cell[d] - layout->first[d] + 1;
    memcpy(pd_region_at(held, cell),
           &source->outside->entries[pd_outside_index(source->outside, axis, side, slot)].memory,
           sizeof(pd_outside_memory));
  }
}

/* Over the source cells that a target cell overlaps. A source is as long as there are targets. */
static pd_outside_memory mean_memory(const pd_region *whole, const posdiv_mesh *mesh, int axis,
                                     const pd_image *image) {
  pd_box sources = whole->box;
  int64_t lower[3] = {0, 0, 0};
  for (int d = 0; d < 3; ++d) {
    if (d == axis)
      continue;
    lower[d] = (int64_t)image->cell[d] * whole->box.end[d];
    sources.begin[d] = (int)(lower[d] / mesh->cells[d]);
    sources.end[d] = (int)((lower[d] + whole->box.end[d] - 1) / mesh->cells[d]) + 1;
  }
  double sum[PD_OUTSIDE_DOUBLES] = {0};
  PD_FOR_BOX (sources, cell) {
    double share = 1;
    for (int d = 0; d < 3; ++d) {
      const double begin = (double)((int64_t)cell[d] * mesh->cells[d] - lower[d]);
      if (d != axis)
        share *=
            (fmin(begin + mesh->cells[d], whole->box.end[d]) - fmax(begin, 0)) / whole->box.end[d];
    }
    for (int i = 0; i < PD_OUTSIDE_DOUBLES; ++i)
      sum[i] += share * pd_region_at(whole, cell)[i];
  }
  pd_outside_memory memory;
  memcpy(&memory, sum, sizeof memory);
  return memory;
}

static void reflect(const posdiv_mesh *mesh, const pd_image *image, pd_outside_memory *memory) {
  double support[PD_VARIABLES] = {0};
  memcpy(support + PD_MOMENTUM, memory->support, sizeof memory->support);
  double *const gases[] = {memory->far, memory->near, memory->inside, support};
  for (int i = 0; i < 4; ++i)
    pd_image_reflect(mesh, image, 1, 1, 1, gases[i]);
  memcpy(memory->support, support + PD_MOMENTUM, sizeof memory->support);
}

/* While the outside is like the last cell, it varies along and across the side as that does. */
static void follow_cell(const double *before, const double *after, double *gas) {
  double lag = fmax(fabs(log(gas[PD_DENSITY] / before[PD_DENSITY])),
                    fabs(log(gas[PD_ENERGY] / before[PD_ENERGY])));
  for (int v = PD_MOMENTUM; v < PD_FIELD; ++v)
    lag = fmax(lag, fabs(gas[v] - before[v]) * sqrt(gas[PD_DENSITY] / gas[PD_ENERGY]));
  const double weight = fmax(1 - lag / PARTED, 0);
  for (int v = 0; v < PD_VARIABLES; ++v)
    gas[v] = v == PD_DENSITY || v == PD_ENERGY ? gas[v] * pow(after[v] / before[v], weight)
                                               : gas[v] + weight * (after[v] - before[v]);
}

/* An entry beside an outflow of an earlier axis is never read. */
static bool in_corner(const pd_layout *layout, int axis, const int *slot) {
  for (int d = 0; d < axis; ++d) {
    const int side = slot[d] > 0;
    if ((slot[d] == 0 || slot[d] > layout->cells[d]) && layout->at_boundary[d][side] &&
        layout->mesh->side[d][side].boundary == POSDIV_OUTFLOW)
      return true;
  }
  return false;
}

static void fill_side(const pd_region *whole, double shrinking, int axis, int side,
                      posdiv_state *draft) {
  PD_FOR_BOX (draft->outside->box[axis][side], slot) {
    if (in_corner(&draft->layout, axis, slot))
      continue;
    int last[3] = {slot[0], slot[1], slot[2]};
    last[axis] += 1 - 2 * side;
    const pd_image image = pd_image_of(&draft->layout, PD_PRIMAL, last, -1);
    pd_outside_memory memory = mean_memory(whole, draft->mesh, axis, &image);
    reflect(draft->mesh, &image, &memory);
    double gas[PD_VARIABLES];
    pd_cell_average(draft, PD_PRIMAL, last, gas);
    gas[PD_ENERGY] = pd_internal_energy(gas, 1);
    for (int v = PD_MOMENTUM; v < PD_FIELD; ++v)
      gas[v] /= gas[PD_DENSITY];
    follow_cell(memory.inside, gas, memory.far);
    follow_cell(memory.inside, gas, memory.near);
    memcpy(memory.inside, gas, sizeof gas);
    memory.gap *= shrinking;
    memory.pace *= shrinking;
    memory.density_slope *= shrinking;
    draft->outside->entries[pd_outside_index(draft->outside, axis, side, slot)] =
        (pd_outside_entry){memory, {.density = 1, .internal = 1}};
  }
}

static posdiv_status resample_side(const posdiv_state *source, int axis, int side,
                                   posdiv_state *draft) {
  const posdiv_mesh *const from = source->mesh;
  const pd_box all = {{0, 0, 0}, {from->cells[0], from->cells[1], from->cells[2]}};
  const pd_box own = side_of(pd_block_box(from), axis, source->layout.at_boundary[axis][side]);
  const pd_box needed = side_of(all, axis, draft->layout.at_boundary[axis][side]);
  pd_region held = {0};
  pd_region whole = {0};
  posdiv_status status = pd_region_create(&own, PD_OUTSIDE_DOUBLES, &held);
  if (status == POSDIV_OK)
    status = pd_region_create(&needed, PD_OUTSIDE_DOUBLES, &whole);
  status = pd_comm_agree(&draft->mesh->comm, status);
  if (status == POSDIV_OK) {
    list_memories(source, axis, side, &held);
    status = pd_regroup(&from->comm, &held, &whole);
  }
  if (status == POSDIV_OK)
    fill_side(&whole, (double)from->cells[axis] / draft->mesh->cells[axis], axis, side, draft);
  pd_free(held.values);
  pd_free(whole.values);
  return status;
}

static bool is_outflow(const posdiv_state *state, int side) {
  return state->mesh->side[side / 2][side % 2].boundary == POSDIV_OUTFLOW;
}

posdiv_status pd_resample_outside(const posdiv_state *source, posdiv_state *draft) {
  const int sides = 2 * pd_dimension(&draft->layout);
  bool known = source->outside->known;
  for (int side = 0; side < sides; ++side)
    known = known && (is_outflow(source, side) || !is_outflow(draft, side));
  if (!known)
    return POSDIV_OK;
  pd_unify_faces(draft);
  for (int side = 0; side < sides; ++side)
    if (is_outflow(draft, side))
      PD_TRY(resample_side(source, side / 2, side % 2, draft));
  draft->outside->known = true;
  draft->outside->time = source->outside->time;
  return POSDIV_OK;
}
