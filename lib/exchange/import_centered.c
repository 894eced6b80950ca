#include "exchange/import_centered.h"

#include "core/error.h"
#include "exchange/arrays.h"
#include "exchange/import_field.h"
#include "exchange/poisson.h"
#include "exchange/slopes.h"
#include "exchange/start.h"

#include <float.h>

/* A solve leaves round-off times the square of the cells along an axis, which another removes. */
enum { MOST_SOLVES = 4 };

static double *average_at(const posdiv_state *state, const int *slot, int variable, int axis,
                          int step) {
  const pd_layout *const layout = &state->layout;
  int beside[3] = {slot[0], slot[1], slot[2]};
  beside[axis] += step;
  return pd_state_at(state, PD_PRIMAL, beside,
                     pd_average_at(layout->dimension, layout->degree, variable));
}

/* Whether the face below a slot lies on a side of the domain, the lower (0) or the upper (1). */
static bool on_side(const posdiv_state *draft, const int *face, int d, int side) {
  return draft->layout.at_boundary[d][side] &&
         face[d] == (side == 0 ? 1 : draft->layout.cells[d] + 1);
}

static bool on_outflow(const posdiv_state *draft, const int *face, int d, int side) {
  return on_side(draft, face, d, side) && draft->mesh->side[d][side].boundary == POSDIV_OUTFLOW;
}

static void find_curvatures(const posdiv_state *draft, posdiv_state *scratch) {
  const pd_box cells = pd_cell_box(&draft->layout, PD_PRIMAL);
  PD_FOR_BOX (cells, slot) {
    for (int d = 0; d < pd_dimension(&draft->layout); ++d) {
      const int v = PD_FIELD + d;
      int above[3] = {slot[0], slot[1], slot[2]};
      ++above[d];
      *average_at(scratch, slot, v, d, 0) =
          on_outflow(draft, slot, d, 0) || on_outflow(draft, above, d, 1)
              ? 0
              : (*average_at(draft, slot, v, d, -1) + *average_at(draft, slot, v, d, 1)) -
                    2 * *average_at(draft, slot, v, d, 0);
    }
  }
  pd_unify_faces(scratch);
}

/* Fourth order where the field is smooth, and without overshoots where it is not. */
static double interpolate(const posdiv_state *draft, const posdiv_state *scratch, const int *face,
                          int d) {
  const int v = PD_FIELD + d;
  for (int side = 0; side < 2; ++side) {
    if (!on_outflow(draft, face, d, side))
      continue;
    const double last = *average_at(draft, face, v, d, -side);
    return draft->mesh->cells[d] == 1
               ? last
               : last + 0.5 * (last - *average_at(draft, face, v, d, 1 - 3 * side));
  }
  return 0.5 * (*average_at(draft, face, v, d, -1) + *average_at(draft, face, v, d, 0)) -
         pd_limited_slope(*average_at(scratch, face, v, d, -1),
                          *average_at(scratch, face, v, d, 0)) /
             3;
}

static void subtract_gradient(const posdiv_state *draft, const posdiv_state *potential, int d) {
  const pd_box faces = pd_array_shape_of(&draft->layout, d, NULL).box;
  PD_FOR_BOX (faces, face) {
    double ends[2] = {*average_at(potential, face, PD_DENSITY, d, -1),
                      *average_at(potential, face, PD_DENSITY, d, 0)};
    for (int side = 0; side < 2; ++side)
      if (on_side(draft, face, d, side))
        ends[side] =
            pd_potential_end(draft->mesh, d, side) == PD_END_ODD ? -ends[1 - side] : ends[1 - side];
    *pd_face_mean(draft, face, d, 0) -= draft->mesh->aspect[0][d] * (ends[1] - ends[0]);
  }
}

static posdiv_status remove_divergence(const posdiv_state *draft, posdiv_state *scratch,
                                       const pd_region *block) {
  const pd_box cells = pd_cell_box(&draft->layout, PD_PRIMAL);
  double *value = block->values;
  PD_FOR_BOX (cells, slot)
    *value++ = pd_face_divergence(draft, slot, 0);
  PD_TRY(pd_solve_poisson(draft->mesh, block));
  value = block->values;
  PD_FOR_BOX (cells, slot)
    *average_at(scratch, slot, PD_DENSITY, 0, 0) = *value++;
  pd_unify_faces(scratch);
  for (int d = 0; d < pd_dimension(&draft->layout); ++d)
    subtract_gradient(draft, scratch, d);
  return POSDIV_OK;
}

posdiv_status pd_faces_from_cells(posdiv_state *draft, posdiv_state *scratch) {
  pd_unify_faces(draft);
  find_curvatures(draft, scratch);
  for (int d = 0; d < pd_dimension(&draft->layout); ++d) {
    const pd_box faces = pd_array_shape_of(&draft->layout, d, NULL).box;
    PD_FOR_BOX (faces, face)
      *pd_face_mean(draft, face, d, 0) = interpolate(draft, scratch, face, d);
  }
  const pd_box box = pd_block_box(draft->mesh);
  pd_region block;
  posdiv_status status = pd_comm_agree(&draft->mesh->comm, pd_region_create(&box, 1, &block));
  for (int i = 0; i < MOST_SOLVES && status == POSDIV_OK &&
                  pd_check_divergence(draft, 8 * DBL_EPSILON) != POSDIV_OK;
       ++i)
    status = remove_divergence(draft, scratch, &block);
  pd_free(block.values);
  return status;
}
