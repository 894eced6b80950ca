#include "block/layout.h"

#include "core/arithmetic.h"

#include <stdio.h>

static void describe(pd_layout *layout, int position, pd_role role, int variable, int mx, int my,
                     int mz) {
  layout->coefficient[position] =
      (pd_coefficient){(unsigned char)role,
                       (unsigned char)variable,
                       {(unsigned char)mx, (unsigned char)my, (unsigned char)mz}};
}

static void describe_variable(pd_layout *layout, int v) {
  const int dimension = layout->dimension;
  const int k = layout->degree;
  const int d = v - PD_FIELD;
  if (pd_constrained(dimension, v) && k % 2 == 1)
    describe(layout, pd_average_at(dimension, k, v), PD_AUXILIARY_AVERAGE, v, 0, 0, 0);
  PD_FOR_MODES (dimension, k, mx, my, mz) {
    if (!pd_constrained(dimension, v)) {
      describe(layout, pd_fluid_at(dimension, k, v) + pd_mode_index(dimension, k, mx, my, mz),
               PD_FLUID_MODE, v, mx, my, mz);
      continue;
    }
    if (pd_along(d, mx, my, mz) == 0)
      describe(layout, pd_face_at(dimension, k, d) + pd_face_index(dimension, k, d, mx, my, mz),
               PD_FACE_MOMENT, v, mx, my, mz);
    if (mx + my + mz <= k - 2)
      describe(layout, pd_inner_at(dimension, k, d) + pd_mode_index(dimension, k - 2, mx, my, mz),
               PD_CELL_MOMENT, v, mx, my, mz);
  }
}

void pd_layout_build(const posdiv_mesh *mesh, const pd_block *block, int degree,
                     pd_layout *layout) {
  const int dimension = mesh->dimension;
  *layout = (pd_layout){.mesh = mesh,
                        .dimension = dimension,
                        .degree = degree,
                        .lanes = pd_isa_lanes(mesh->isa),
                        .scalars = mesh->scalars,
                        .variables = PD_VARIABLES + mesh->scalars,
                        .size = pd_fluid_at(dimension, degree, PD_VARIABLES + mesh->scalars)};
  for (int d = 0; d < 3; ++d) {
    layout->first[d] = block->first[d];
    layout->cells[d] = block->cells[d];
    for (int side = 0; side < 2; ++side)
      layout->at_boundary[d][side] = pd_block_at_boundary(mesh, block, d, side);
  }
  layout->lane_bits = __builtin_ctz((unsigned)layout->lanes);
  layout->strips = (block->cells[dimension - 1] + PD_EXTRA_SLOTS - 1) / layout->lanes + 1;
  ptrdiff_t stride = (ptrdiff_t)layout->size * layout->lanes;
  for (int d = 0; d < dimension; ++d) {
    layout->stride[d] = stride;
    stride *= d == dimension - 1 ? layout->strips : block->cells[d] + PD_EXTRA_SLOTS;
  }
  layout->doubles = (size_t)stride;
  for (int v = 0; v < layout->variables; ++v)
    describe_variable(layout, v);
}

void pd_visit_box(const posdiv_mesh *mesh, const pd_box *box,
                  void (*visit)(const void *context, const int *slot), const void *context) {
  enum { LEAST_FOR_THREADS = 128 };
#pragma omp parallel num_threads(pd_mesh_threads(mesh)) if (pd_box_count(box) >= LEAST_FOR_THREADS)
  {
    const fenv_t environment = pd_enter_default_arithmetic();
#pragma omp for collapse(3) schedule(static) nowait
    for (int z = box->begin[2]; z < box->end[2]; ++z)
      for (int y = box->begin[1]; y < box->end[1]; ++y)
        for (int x = box->begin[0]; x < box->end[0]; ++x)
          visit(context, (const int[]){x, y, z});
    pd_leave_default_arithmetic(&environment);
  }
}

static pd_box interior(const pd_layout *layout, int extra) {
  pd_box box = {{0, 0, 0}, {1, 1, 1}};
  for (int d = 0; d < layout->dimension; ++d) {
    box.begin[d] = 1;
    box.end[d] = 1 + layout->cells[d] + extra;
  }
  return box;
}

pd_box pd_cell_box(const pd_layout *layout, pd_grid grid) {
  return interior(layout, grid == PD_DUAL ? 1 : 0);
}

pd_box pd_face_box(const pd_layout *layout, pd_grid grid) {
  return interior(layout, grid == PD_DUAL ? 2 : 1);
}

pd_box pd_owned_box(const pd_layout *layout, pd_grid grid, int coefficient) {
  const pd_coefficient *const described = &layout->coefficient[coefficient];
  pd_box box = interior(layout, 0);
  for (int d = 0; d < layout->dimension; ++d)
    if (layout->at_boundary[d][1])
      box.end[d] += (grid == PD_DUAL) +
                    (described->role == PD_FACE_MOMENT && described->variable == PD_FIELD + d);
  return box;
}

pd_label pd_cell_label(const pd_layout *layout, pd_grid grid, const int *slot) {
  const posdiv_mesh *const mesh = layout->mesh;
  double index[3] = {0};
  double centre[3] = {0};
  for (int d = 0; d < mesh->dimension; ++d) {
    index[d] = layout->first[d] + slot[d] - 1;
    centre[d] = pd_mesh_coordinate(mesh, d, index[d], grid == PD_DUAL ? -0.5 : 0);
  }
  pd_label label;
  (void)snprintf(label.text, sizeof label.text, "%scell %.40s at %.70s",
                 grid == PD_DUAL ? "dual " : "", pd_point_label(mesh->dimension, index, 1).text,
                 pd_point_label(mesh->dimension, centre, 1).text);
  return label;
}
