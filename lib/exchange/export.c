/* Averages, face values and modes, into the arrays of a host. */
#include <posdiv/exchange.h>

#include "block/metric.h"
#include "core/error.h"
#include "exchange/subcells.h"
#include "state/cell.h"
#include "state/ranges.h"

typedef struct {
  const posdiv_state *state;
  posdiv_form form;
  const pd_array_shape *shape;
  double *const *cells;
} export_job;

static posdiv_status export_batch(const int *first, size_t count, const void *context) {
  const export_job *const job = context;
  double batch[PD_VARIABLES * PD_ROW_BATCH];
  for (size_t i = 0; i < count; ++i) {
    const int slot[3] = {first[0] + (int)i, first[1], first[2]};
    double average[PD_VARIABLES];
    pd_cell_average(job->state, PD_PRIMAL, slot, average);
    for (size_t v = 0; v < PD_VARIABLES; ++v)
      batch[v * count + i] = average[v];
  }
  if (job->form != POSDIV_CONSERVED)
    PD_TRY(pd_to_primitive(&job->state->gas, count, batch));
  const ptrdiff_t start = pd_array_index(job->shape, first);
  for (size_t v = 0; v < PD_VARIABLES; ++v)
    for (size_t i = 0; i < count && job->cells[v] != NULL; ++i)
      job->cells[v][start + (ptrdiff_t)i * job->shape->stride[0]] = batch[v * count + i];
  const pd_layout *const layout = &job->state->layout;
  for (int v = PD_VARIABLES; v < layout->variables; ++v) {
    for (size_t i = 0; i < count && job->cells[v] != NULL; ++i) {
      const int slot[3] = {first[0] + (int)i, first[1], first[2]};
      job->cells[v][start + (ptrdiff_t)i * job->shape->stride[0]] =
          job->form == POSDIV_CONSERVED
              ? *pd_state_at(job->state, PD_PRIMAL, slot,
                             pd_fluid_at(layout->dimension, layout->degree, v))
              : pd_cell_fraction(job->state, PD_PRIMAL, slot, v - PD_VARIABLES);
    }
  }
  return POSDIV_OK;
}

static void export_faces(const posdiv_state *state, int d, const pd_array_shape *shape,
                         double *faces) {
  const int mean = pd_face_at(state->layout.dimension, state->layout.degree, d);
  PD_FOR_BOX (shape->box, slot) {
    const double area = pd_face_area(&state->layout, slot, d);
    faces[pd_array_index(shape, slot)] =
        area == 0 ? 0 : *pd_state_at(state, PD_PRIMAL, slot, mean) / area;
  }
}

static posdiv_status export_part(const posdiv_state *state, posdiv_form form, double *const *cells,
                                 const ptrdiff_t *cell_strides, double *const *faces,
                                 const ptrdiff_t *face_strides) {
  const pd_layout *const layout = &state->layout;
  const int directions = faces == NULL ? 0 : layout->dimension;
  pd_array_shape face_shapes[3];
  for (int d = 0; d < directions; ++d) {
    face_shapes[d] = pd_array_shape_of(layout, d, face_strides);
    if (faces[d] != NULL)
      PD_TRY(pd_array_require_distinct(&face_shapes[d], "face_strides"));
  }
  if (cells != NULL) {
    const pd_array_shape shape = pd_array_shape_of(layout, PD_CELL_ARRAY, cell_strides);
    PD_TRY(pd_array_require_distinct(&shape, "cell_strides"));
    PD_TRY(pd_for_row_batches(&shape.box, export_batch, &(export_job){state, form, &shape, cells}));
    if (form == POSDIV_MEAN_PRIMITIVE && cells[PD_ENERGY] != NULL)
      PD_TRY(pd_export_mean_pressure(state, cells[PD_ENERGY], cell_strides));
  }
  for (int d = 0; d < directions; ++d)
    if (faces[d] != NULL)
      export_faces(state, d, &face_shapes[d], faces[d]);
  return POSDIV_OK;
}

posdiv_status posdiv_state_export(const posdiv_state *state, posdiv_form form, double *const *cells,
                                  const ptrdiff_t *cell_strides, double *const *faces,
                                  const ptrdiff_t *face_strides) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_TRY(pd_require_form(form));
  for (int b = 0; b < state->mesh->block_count; ++b)
    PD_TRY(export_part(pd_part(state, b), form, PD_PATCH_ENTRIES(cells, b, state->layout.variables),
                       PD_PATCH_ENTRIES(cell_strides, b, 3), PD_PATCH_ENTRIES(faces, b, 3),
                       PD_PATCH_ENTRIES(face_strides, b, 9)));
  return POSDIV_OK;
}

static posdiv_status highest_degree(const posdiv_state *state, posdiv_variable variable,
                                    int *degree) {
  PD_REQUIRE((int)variable >= 0 && (int)variable < state->layout.variables,
             "variable %d is not a posdiv_variable", (int)variable);
  *degree = state->layout.degree + pd_constrained(state->layout.dimension, (int)variable);
  return POSDIV_OK;
}

posdiv_status posdiv_state_get_modes(const posdiv_state *state, posdiv_variable variable,
                                     int *count, int *degrees) {
  PD_REQUIRE_POINTER(state);
  PD_REQUIRE_POINTER(count);
  int highest = 0;
  PD_TRY(highest_degree(state, variable, &highest));
  *count = pd_mode_count(state->layout.dimension, highest);
  if (degrees == NULL)
    return POSDIV_OK;
  PD_FOR_MODES (state->layout.dimension, highest, mx, my, mz) {
    *degrees++ = mx;
    *degrees++ = my;
    *degrees++ = mz;
  }
  return POSDIV_OK;
}

posdiv_status posdiv_state_export_modes(const posdiv_state *state, posdiv_variable variable,
                                        double *coefficients) {
  PD_TRY(pd_state_require_filled(state, __func__));
  PD_REQUIRE_POINTER(coefficients);
  PD_TRY(pd_mesh_require_one_block(state->mesh, __func__, "posdiv_state_export_parcel"));
  int highest = 0;
  PD_TRY(highest_degree(state, variable, &highest));
  const pd_layout *const layout = &state->layout;
  const pd_box cells = pd_cell_box(layout, PD_PRIMAL);
  PD_FOR_BOX (cells, slot) {
    pd_cell cell;
    const bool scalar = (int)variable >= PD_VARIABLES;
    double *const modes = cell.modes[scalar ? 0 : variable];
    if (scalar)
      pd_cell_load_scalar(state, slot, (int)variable - PD_VARIABLES, modes);
    else
      pd_cell_load(state, PD_PRIMAL, slot, &cell);
    PD_FOR_MODES (layout->dimension, highest, mx, my, mz)
      *coefficients++ = modes[pd_mode_index(layout->dimension, layout->degree + 1, mx, my, mz)];
  }
  return POSDIV_OK;
}
