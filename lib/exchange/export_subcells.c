/* Averages over parts of cells, into the arrays of a host. */
#include "exchange/subcells.h"

#include "core/error.h"

static posdiv_status export_strided(const pd_subcells *job, const pd_box *cells,
                                    double *const *arrays, const ptrdiff_t *strides) {
  pd_array_shape shape = pd_subcells_shape(job, cells);
  for (int d = 0; d < job->state->layout.dimension && strides != NULL; ++d)
    shape.stride[d] = strides[d];
  PD_TRY(pd_array_require_distinct(&shape, "strides"));
  return pd_subcells_export(job, cells, &shape, arrays);
}

static posdiv_status export_box(const posdiv_state *state, const pd_box *cells, int subcells,
                                size_t count, const int *quantities, double *const *arrays,
                                const ptrdiff_t *strides) {
  PD_REQUIRE(count == 0 || (quantities != NULL && arrays != NULL),
             "'quantities' or 'arrays' is NULL, but the count is %zu", count);
  for (size_t q = 0; q < count; ++q)
    PD_REQUIRE(arrays[q] != NULL, "arrays[%zu] is NULL", q);
  pd_subcells job;
  posdiv_status status = pd_subcells_begin(state, cells, subcells, count, quantities, &job);
  if (status == POSDIV_OK)
    status = export_strided(&job, cells, arrays, strides);
  pd_subcells_end(&job);
  return status;
}

posdiv_status posdiv_state_export_subcells(const posdiv_state *state, int subcells, size_t count,
                                           const int *quantities, double *const *arrays,
                                           const ptrdiff_t *strides) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_TRY(pd_mesh_require_one_block(state->mesh, __func__, "posdiv_state_export_subcells_box"));
  const pd_box cells = pd_cell_box(&state->layout, PD_PRIMAL);
  return export_box(state, &cells, subcells, count, quantities, arrays, strides);
}

/* A rank's only part stands for any cell, so that the refusal can say more. */
static const posdiv_state *part_with(const posdiv_state *state, const int *cell) {
  for (int b = 0; b < state->mesh->block_count; ++b) {
    const pd_block *const block = state->mesh->blocks + b;
    bool inside = true;
    for (int d = 0; d < state->mesh->dimension; ++d)
      inside = inside && cell[d] >= block->first[d] && cell[d] - block->first[d] < block->cells[d];
    if (inside || state->mesh->block_count == 1)
      return pd_part(state, b);
  }
  return NULL;
}

posdiv_status posdiv_state_export_subcells_box(const posdiv_state *state, const int *first,
                                               const int *cells, int subcells, size_t count,
                                               const int *quantities, double *const *arrays,
                                               const ptrdiff_t *strides) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_REQUIRE_POINTER(first);
  PD_REQUIRE_POINTER(cells);
  const posdiv_state *const part = part_with(state, first);
  PD_REQUIRE(part != NULL, "the box starts in none of this rank's patches");
  const pd_layout *const layout = &part->layout;
  pd_box box = pd_cell_box(layout, PD_PRIMAL);
  for (int d = 0; d < pd_dimension(&state->layout); ++d) {
    const char axis = "xyz"[d];
    PD_REQUIRE(first[d] >= layout->first[d] && cells[d] >= 1 &&
                   cells[d] <= layout->cells[d] - (first[d] - layout->first[d]),
               "the box has %d cells from cell %d along %c, but this rank's block has %d from %d",
               cells[d], first[d], axis, layout->cells[d], layout->first[d]);
    box.begin[d] += first[d] - layout->first[d];
    box.end[d] = box.begin[d] + cells[d];
  }
  return export_box(part, &box, subcells, count, quantities, arrays, strides);
}

posdiv_status pd_export_mean_pressure(const posdiv_state *part, double *cells,
                                      const ptrdiff_t *strides) {
  const pd_array_shape shape = pd_array_shape_of(&part->layout, PD_CELL_ARRAY, strides);
  PD_TRY(pd_array_require_distinct(&shape, "cell_strides"));
  return export_box(part, &shape.box, 1, 1, (const int[]){POSDIV_QUANTITY_PRESSURE}, &cells,
                    strides);
}

posdiv_status posdiv_state_export_mean_pressure(const posdiv_state *state, double *cells,
                                                const ptrdiff_t *cell_strides) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_REQUIRE_POINTER(cells);
  PD_TRY(pd_mesh_require_one_block(state->mesh, __func__, "posdiv_state_export"));
  return pd_export_mean_pressure(state, cells, cell_strides);
}
