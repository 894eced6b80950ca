#include "block/layout.h"

#include "core/arithmetic.h"
#include "core/error.h"
#include "core/pools.h"

#include <limits.h>
#include <stdio.h>

enum { EXTRA_SLOTS = 4 }; /* the dual's extra cell, two ghosts and the upper ghost's upper face */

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

static double block_doubles(const posdiv_mesh *mesh, const pd_layout *layout) {
  double doubles = layout->size;
  for (int d = 0; d < mesh->dimension; ++d)
    doubles *= mesh->block[d] + EXTRA_SLOTS;
  return doubles;
}

/* MPI counts in int. A halo is a layer of bundles, and less than that again for the faces. */
static posdiv_status check_halos(const posdiv_mesh *mesh, const pd_layout *layout) {
  for (int d = 0; d < mesh->dimension; ++d) {
    const double doubles = 2 * block_doubles(mesh, layout) / (mesh->block[d] + EXTRA_SLOTS);
    if (mesh->ranks[d] > 1 && doubles > INT_MAX)
      return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                     "a block of %d x %d x %d cells has too large a halo along %c for one message; "
                     "split the other axes over more ranks",
                     mesh->block[0], mesh->block[1], mesh->block[2], "xyz"[d]);
  }
  return POSDIV_OK;
}

/* A run holds the state and the registers of the default integrator: two, or three from degree 3.
 */
static posdiv_status check_memory(const posdiv_mesh *mesh, const pd_layout *layout) {
  const double surely_fits = 1e7;
  const int copies = layout->degree < 3 ? 3 : 4;
  const double bytes = 2.0 * copies * block_doubles(mesh, layout) * sizeof(double);
  if (bytes < surely_fits)
    return POSDIV_OK;
  const int sharers = mesh->comm.distributed ? mesh->comm.memory_sharers : 1;
  const double limit = mesh->comm.distributed ? mesh->comm.memory : pd_memory_limit("");
  if (bytes * sharers <= limit)
    return POSDIV_OK;
  char sharing[32] = "";
  if (sharers > 1)
    (void)snprintf(sharing, sizeof sharing, " for %d ranks", sharers);
  return PD_FAIL(POSDIV_ERROR_MEMORY,
                 "a block of %d x %d x %d cells at degree %d needs %.3g GB of memory, and this "
                 "machine or job has %.3g GB%s",
                 mesh->block[0], mesh->block[1], mesh->block[2], layout->degree, bytes / 1e9,
                 limit / 1e9, sharing);
}

posdiv_status pd_layout_build(const posdiv_mesh *mesh, int degree, pd_layout *layout) {
  const int dimension = mesh->dimension;
  const int highest = dimension == 3 ? PD_MAX_DEGREE_3D : PD_MAX_DEGREE;
  if (degree < 1 || degree > highest)
    return PD_FAIL(degree < 1 ? POSDIV_ERROR_ARGUMENT : POSDIV_ERROR_UNSUPPORTED,
                   "the degree is %d; in %dD it must be 1 to %d", degree, dimension, highest);
  *layout = (pd_layout){.dimension = dimension,
                        .degree = degree,
                        .lanes = pd_isa_lanes(mesh->isa),
                        .size = PD_BUNDLE_SIZE(dimension, degree),
                        .cells = {mesh->block[0], mesh->block[1], mesh->block[2]}};
  PD_TRY(check_halos(mesh, layout));
  PD_TRY(check_memory(mesh, layout));
  layout->lane_bits = __builtin_ctz((unsigned)layout->lanes);
  layout->strips = (mesh->block[dimension - 1] + EXTRA_SLOTS - 1) / layout->lanes + 1;
  ptrdiff_t stride = (ptrdiff_t)layout->size * layout->lanes;
  for (int d = 0; d < dimension; ++d) {
    layout->stride[d] = stride;
    stride *= d == dimension - 1 ? layout->strips : mesh->block[d] + EXTRA_SLOTS;
  }
  layout->doubles = (size_t)stride;
  for (int v = 0; v < PD_VARIABLES; ++v)
    describe_variable(layout, v);
  return POSDIV_OK;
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

pd_box pd_owned_box(const posdiv_mesh *mesh, const pd_layout *layout, pd_grid grid,
                    int coefficient) {
  const pd_coefficient *const described = &layout->coefficient[coefficient];
  pd_box box = interior(layout, 0);
  for (int d = 0; d < layout->dimension; ++d)
    if (pd_mesh_at_boundary(mesh, d, 1))
      box.end[d] += (grid == PD_DUAL) +
                    (described->role == PD_FACE_MOMENT && described->variable == PD_FIELD + d);
  return box;
}

pd_label pd_cell_label(const posdiv_mesh *mesh, pd_grid grid, const int *slot) {
  double index[3] = {0};
  double centre[3] = {0};
  for (int d = 0; d < mesh->dimension; ++d) {
    index[d] = mesh->first[d] + slot[d] - 1;
    centre[d] = pd_mesh_coordinate(mesh, d, index[d], grid == PD_DUAL ? -0.5 : 0);
  }
  pd_label label;
  (void)snprintf(label.text, sizeof label.text, "%scell %.40s at %.70s",
                 grid == PD_DUAL ? "dual " : "", pd_point_label(mesh->dimension, index, 1).text,
                 pd_point_label(mesh->dimension, centre, 1).text);
  return label;
}
