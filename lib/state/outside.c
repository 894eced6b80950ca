#include "state/outside.h"

#include "block/halo.h"

#include <string.h>

pd_box pd_ghost_cells(const pd_layout *layout, int axis, int side) {
  pd_box box = pd_ghost_box(layout, PD_PRIMAL, axis, side);
  for (int d = 0; d < layout->dimension; ++d)
    box.end[d] -= d != axis;
  return box;
}

pd_box pd_outside_box(const pd_layout *layout, int axis, int side) {
  if (layout->at_boundary[axis][side] && layout->mesh->side[axis][side].boundary == POSDIV_OUTFLOW)
    return pd_ghost_cells(layout, axis, side);
  return (pd_box){{0}, {0}};
}

posdiv_status pd_outside_create(const pd_layout *layout, pd_outside **outside) {
  pd_outside *const made = pd_allocate(1, sizeof *made, "a state's outside");
  *outside = made;
  if (made == NULL)
    return POSDIV_ERROR_MEMORY;
  for (int axis = 0; axis < layout->dimension; ++axis) {
    for (int side = 0; side < 2; ++side) {
      made->box[axis][side] = pd_outside_box(layout, axis, side);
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

void pd_outside_mix(pd_outside *target, double weight, const pd_outside *other) {
  enum { DOUBLES = sizeof(pd_outside_entry) / sizeof(double) };
  if (!target->known || !other->known) {
    pd_outside_copy(target, target->known ? target : other);
    return;
  }
  for (size_t i = 0; i < target->count; ++i) {
    double values[2][DOUBLES];
    memcpy(values[0], &target->entries[i], sizeof *values);
    memcpy(values[1], &other->entries[i], sizeof *values);
    for (int j = 0; j < DOUBLES; ++j)
      values[0][j] += weight * (values[1][j] - values[0][j]);
    memcpy(&target->entries[i], values[0], sizeof *values);
  }
  target->time += weight * (other->time - target->time);
}

size_t pd_outside_index(const pd_outside *outside, int axis, int side, const int *slot) {
  return outside->first[axis][side] + pd_box_index(&outside->box[axis][side], slot);
}
