#include "io/tables.h"

#include "core/hash.h"
#include "io/slabs.h"

#include <stdio.h>
#include <string.h>

static pd_table start_table(const posdiv_state *state, pd_grid grid, int first) {
  static const char *const variables[PD_VARIABLES] = {"density",    "momentum_x", "momentum_y",
                                                      "momentum_z", "field_x",    "field_y",
                                                      "field_z",    "energy"};
  static const char *const kinds[] = {[PD_FLUID_MODE] = "",
                                      [PD_FACE_MOMENT] = "_faces",
                                      [PD_CELL_MOMENT] = "_moments",
                                      [PD_AUXILIARY_AVERAGE] = "_average"};
  const posdiv_mesh *const mesh = state->mesh;
  const pd_coefficient *const described = &state->layout.coefficient[first];
  pd_table table = {.array.shape = {4, {1, 1, 1, 0}},
                    .grid = grid,
                    .first = first,
                    .owned = pd_owned_box(&state->layout, grid, first),
                    .needed = pd_cell_box(&state->layout, grid)};
  const int scalar = described->variable - PD_VARIABLES;
  (void)snprintf(table.array.name, sizeof table.array.name, "%s/%s%s",
                 grid == PD_PRIMAL ? "primal" : "dual",
                 scalar < 0 ? variables[described->variable] : "scalar_",
                 scalar < 0 ? kinds[described->role] : mesh->scalar_names[scalar]);
  for (int d = 0; d < mesh->dimension; ++d) {
    const bool normal = described->role == PD_FACE_MOMENT && described->variable == PD_FIELD + d;
    const int extra = pd_mesh_periodic(mesh, d) ? 0 : (grid == PD_DUAL) + normal;
    table.array.shape.extent[2 - d] = (hsize_t)mesh->cells[d] + (hsize_t)extra;
    table.needed.end[d] += normal;
  }
  return table;
}

int pd_list_tables(const posdiv_state *state, pd_table *tables) {
  const pd_coefficient *const described = state->layout.coefficient;
  int count = 0;
  for (int grid = 0; grid < 2; ++grid) {
    for (int c = 0; c < state->layout.size; ++c) {
      if (c == 0 || described[c].role != described[c - 1].role ||
          described[c].variable != described[c - 1].variable)
        tables[count++] = start_table(state, (pd_grid)grid, c);
      ++tables[count - 1].modes;
      ++tables[count - 1].array.shape.extent[3];
    }
  }
  return count;
}

void pd_table_visit(const posdiv_state *state, const pd_table *table, const pd_box *box,
                    pd_slab_fn visit, void *context) {
  const int last = pd_dimension(&state->layout) - 1;
  /* In 1D, strips follow each other in the file too. */
  const int thickness = last == 0 ? PD_SLAB_DOUBLES / table->modes : state->layout.lanes;
  for (int begin = box->begin[last], end = 0; begin < box->end[last]; begin = end) {
    end = (begin / thickness + 1) * thickness;
    end = end < box->end[last] ? end : box->end[last];
    pd_box layer = *box;
    layer.end[last] = layer.begin[last] + 1;
    PD_FOR_SLABS (layer, table->modes * (end - begin), flat) {
      pd_box slab = flat;
      slab.begin[last] = begin;
      slab.end[last] = end;
      visit(state, table, &slab, context);
    }
  }
}

void pd_table_gather(const posdiv_state *state, const pd_table *table, const pd_box *slab,
                     double *values) {
  PD_FOR_BOX (*slab, slot) {
    const double *const stored = pd_state_at(state, table->grid, slot, table->first);
    for (ptrdiff_t m = 0; m < table->modes; ++m)
      *values++ = stored[m * state->layout.lanes];
  }
}

void pd_table_scatter(const posdiv_state *state, const pd_table *table, const pd_box *slab,
                      const double *values) {
  PD_FOR_BOX (*slab, slot) {
    double *const stored = pd_state_at(state, table->grid, slot, table->first);
    for (ptrdiff_t m = 0; m < table->modes; ++m)
      stored[m * state->layout.lanes] = *values++;
  }
}

static uint64_t hash_row(const posdiv_state *state, const pd_table *table, const int *row,
                         int end) {
  const pd_h5_shape *const shape = &table->array.shape;
  uint64_t place = 0;
  for (int d = 2; d >= 0; --d)
    place = place * shape->extent[2 - d] + pd_file_index(state->mesh, shape, d, row[d]);
  place *= (uint64_t)table->modes;
  uint64_t sum = 0;
  for (int slot[3] = {row[0], row[1], row[2]}; slot[0] < end; ++slot[0]) {
    const double *const stored = pd_state_at(state, table->grid, slot, table->first);
    for (ptrdiff_t m = 0; m < table->modes; ++m) {
      uint64_t bits = 0;
      memcpy(&bits, stored + m * state->layout.lanes, sizeof bits);
      sum += pd_hash(place++, bits);
    }
  }
  return sum;
}

static void hash_slab(const posdiv_state *state, const pd_table *table, const pd_box *slab,
                      void *sum) {
  pd_box rows = *slab;
  rows.end[0] = rows.begin[0] + 1;
  PD_FOR_BOX (rows, row)
    *(uint64_t *)sum += hash_row(state, table, row, slab->end[0]);
}

uint64_t pd_table_checksum(const posdiv_state *state, const pd_table *table) {
  uint64_t sum = 0;
  pd_table_visit(state, table, &table->owned, hash_slab, &sum);
  pd_comm_sum_bits(&state->mesh->comm, &sum);
  return sum;
}
