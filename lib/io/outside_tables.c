#include "io/outside_tables.h"

#include "core/hash.h"
#include "io/slabs.h"

#include <stdio.h>
#include <string.h>

#define GROUP "outside"

static void name_tables(const posdiv_mesh *mesh, pd_outside_tables *tables) {
  for (int i = 0; i < 2 * mesh->dimension; ++i) {
    if (mesh->side[i / 2][i % 2].boundary != POSDIV_OUTFLOW)
      continue;
    pd_file_array *const array = &tables->array[tables->count];
    tables->side[tables->count++] = (posdiv_side)i;
    (void)snprintf(array->name, sizeof array->name, GROUP "/%s", pd_side_name(i / 2, i % 2));
    array->shape = (pd_h5_shape){4, {1, 1, 1, PD_OUTSIDE_DOUBLES}};
    for (int d = 0; d < mesh->dimension; ++d)
      array->shape.extent[2 - d] = d == i / 2 ? 1 : (hsize_t)mesh->cells[d] + (d < i / 2 ? 2 : 0);
  }
}

static hsize_t file_index(const posdiv_mesh *mesh, int axis, int d, int slot) {
  return d == axis || d >= mesh->dimension ? 0
                                           : (hsize_t)(mesh->blocks->first[d] + slot - (d > axis));
}

/* Without the ghosts that are another rank's cells. */
static pd_box owned_box(const posdiv_state *state, int side) {
  const posdiv_mesh *const mesh = state->mesh;
  pd_box box = state->outside->box[side / 2][side % 2];
  for (int d = 0; d < side / 2 && pd_box_count(&box) > 0; ++d) {
    box.begin[d] += mesh->place[d] > 0;
    box.end[d] -= mesh->place[d] < mesh->ranks[d] - 1;
  }
  return box;
}

static pd_outside_memory *memory_at(const posdiv_state *state, int side, const int *slot) {
  return &state->outside->entries[pd_outside_index(state->outside, side / 2, side % 2, slot)]
              .memory;
}

static uint64_t checksum_of(const posdiv_state *state, int side, const pd_h5_shape *shape) {
  const pd_box box = owned_box(state, side);
  uint64_t sum = 0;
  PD_FOR_BOX (box, slot) {
    uint64_t place = 0;
    uint64_t bits[PD_OUTSIDE_DOUBLES];
    for (int d = 2; d >= 0; --d)
      place = place * shape->extent[2 - d] + file_index(state->mesh, side / 2, d, slot[d]);
    memcpy(bits, memory_at(state, side, slot), sizeof bits);
    for (uint64_t i = 0; i < PD_OUTSIDE_DOUBLES; ++i)
      sum += pd_hash(place * PD_OUTSIDE_DOUBLES + i, bits[i]);
  }
  pd_comm_sum_bits(&state->mesh->comm, &sum);
  return sum;
}

void pd_outside_tables_list(const posdiv_state *state, pd_outside_tables *tables) {
  *tables = (pd_outside_tables){0};
  if (state->outside->known)
    name_tables(state->mesh, tables);
  for (int i = 0; i < tables->count; ++i)
    tables->checksum[i] = checksum_of(state, (int)tables->side[i], &tables->array[i].shape);
}

void pd_outside_tables_describe(pd_h5 *file, const posdiv_state *state, pd_outside_tables *tables) {
  for (int i = 0; i < tables->count; ++i)
    pd_h5_attribute(file, tables->array[i].name, "checksum", PD_H5_UINT64, PD_H5_SCALAR,
                    &tables->checksum[i]);
  if (tables->count == 0)
    return;
  file->digest = 0;
  pd_h5_attribute(file, GROUP, "time", PD_H5_DOUBLE, PD_H5_SCALAR, &state->outside->time);
  pd_h5_vouch(file, GROUP);
}

static void copy_slab(const posdiv_state *state, int side, const pd_box *slab, bool out,
                      double *values) {
  PD_FOR_BOX (*slab, slot) {
    void *const memory = memory_at(state, side, slot);
    memcpy(out ? values : memory, out ? memory : values, sizeof(pd_outside_memory));
    values += PD_OUTSIDE_DOUBLES;
  }
}

static pd_h5_shape locate(const posdiv_mesh *mesh, int side, const pd_box *slab, hsize_t *start) {
  pd_h5_shape part = {4, {0, 0, 0, PD_OUTSIDE_DOUBLES}};
  for (int d = 0; d < 3; ++d) {
    start[2 - d] = file_index(mesh, side / 2, d, slab->begin[d]);
    part.extent[2 - d] = (hsize_t)(slab->end[d] - slab->begin[d]);
  }
  return part;
}

void pd_outside_tables_write(pd_sink *sink, int first_array, const posdiv_state *state,
                             const pd_outside_tables *tables, double *values) {
  for (int i = 0; i < tables->count; ++i) {
    const int side = (int)tables->side[i];
    const pd_box box = owned_box(state, side);
    PD_FOR_SLABS (box, PD_OUTSIDE_DOUBLES, slab) {
      hsize_t start[4] = {0};
      copy_slab(state, side, &slab, true, values);
      pd_sink_put(sink, first_array + i, start, locate(state->mesh, side, &slab, start), values);
    }
  }
}

static void read_side(pd_h5 *file, hid_t dataset, const posdiv_state *state, int side,
                      double *values) {
  PD_FOR_SLABS (state->outside->box[side / 2][side % 2], PD_OUTSIDE_DOUBLES, slab) {
    hsize_t start[4] = {0};
    pd_h5_transfer(file, dataset, start, locate(state->mesh, side, &slab, start), values);
    copy_slab(state, side, &slab, false, values);
  }
}

void pd_outside_tables_read(pd_h5 *file, const posdiv_state *state, pd_outside_tables *tables,
                            double *slab) {
  *tables = (pd_outside_tables){0};
  if (H5Lexists(file->id, GROUP, H5P_DEFAULT) <= 0)
    return;
  name_tables(state->mesh, tables);
  pd_outside_tables_describe(file, state, tables);
  for (int i = 0; i < tables->count; ++i) {
    const int side = (int)tables->side[i];
    const hid_t dataset = pd_h5_open_dataset(file, tables->array[i].name, tables->array[i].shape);
    read_side(file, dataset, state, side, slab);
    (void)H5Dclose(dataset);
  }
  state->outside->known = true;
}
