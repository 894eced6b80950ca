#include "state/outside.h"

#include "block/halo.h"

#include <string.h>

pd_box pd_ghost_cells(const pd_layout *layout, int axis, int side) {
  pd_box box = pd_ghost_box(layout, PD_PRIMAL, axis, side);
  for (int d = 0; d < layout->dimension; ++d)
    box.end[d] -= d != axis;
  return box;
}

posdiv_status pd_outside_create(const posdiv_mesh *mesh, const pd_layout *layout,
                                pd_outside **outside) {
  pd_outside *const made = pd_allocate(1, sizeof *made, "a state's outside");
  *outside = made;
  if (made == NULL)
    return POSDIV_ERROR_MEMORY;
  for (int axis = 0; axis < mesh->dimension; ++axis) {
    for (int side = 0; side < 2; ++side) {
      if (mesh->side[axis][side].boundary == POSDIV_OUTFLOW &&
          pd_mesh_at_boundary(mesh, axis, side))
        made->box[axis][side] = pd_ghost_cells(layout, axis, side);
      made->first[axis][side] = made->count;
      made->count += pd_box_count(&made->box[axis][side]);
    }
  }
  if (made->count == 0)
    return POSDIV_OK;
  made->entries = pd_allocate(2 * made->count, sizeof *made->entries, "a state's outside");
  if (made->entries == NULL)
    return POSDIV_ERROR_MEMORY;
  made->updated = made->entries + made->count;
  return POSDIV_OK;
}

void pd_outside_destroy(pd_outside *outside) {
  if (outside != NULL)
    pd_free(outside->entries);
  pd_free(outside);
}

void pd_outside_copy(pd_outside *target, const pd_outside *source) {
  if (target != source && source->known && source->count > 0)
    memcpy(target->entries, source->entries, source->count * sizeof *source->entries);
  target->known = source->known;
  target->time = source->time;
}

void pd_outside_adopt(pd_outside *target, const pd_outside *source, double time) {
  if (source->count > 0)
    memcpy(target->entries, source->updated, source->count * sizeof *source->entries);
  target->known = true;
  target->time = time;
}

void pd_outside_mix(pd_outside *target, const pd_outside *a, double weight, const pd_outside *b) {
  enum { DOUBLES = sizeof(pd_outside_entry) / sizeof(double) };
  if (!a->known || !b->known) {
    pd_outside_copy(target, a->known ? a : b);
    return;
  }
  for (size_t i = 0; i < a->count; ++i) {
    double values[2][DOUBLES];
    memcpy(values[0], &a->entries[i], sizeof *values);
    memcpy(values[1], &b->entries[i], sizeof *values);
    for (int j = 0; j < DOUBLES; ++j)
      values[0][j] += weight * (values[1][j] - values[0][j]);
    memcpy(&target->entries[i], values[0], sizeof *values);
  }
  target->time = a->time + weight * (b->time - a->time);
  target->known = true;
}

size_t pd_outside_index(const pd_outside *outside, int axis, int side, const int *slot) {
  const pd_box *const box = &outside->box[axis][side];
  size_t index = 0;
  for (int d = 2; d >= 0; --d)
    index = index * (size_t)(box->end[d] - box->begin[d]) + (size_t)(slot[d] - box->begin[d]);
  return outside->first[axis][side] + index;
}
