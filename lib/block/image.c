#include "block/image.h"

#include "block/halo.h"
#include "mesh/rotation.h"

static void find_image(const posdiv_mesh *mesh, pd_grid grid, int d, int cell, pd_image *image) {
  const int cells = mesh->cells[d];
  const bool below = cell < (grid == PD_DUAL ? 1 : 0);
  const posdiv_boundary boundary = mesh->side[d][!below].boundary;
  if (boundary == POSDIV_PERIODIC || boundary == POSDIV_SHEARING) {
    cell = (cell + cells) % cells;
  } else if (boundary != POSDIV_OUTFLOW && (below || cell >= cells)) {
    image->boundary[d] = boundary;
    image->orientation[d] = grid == PD_PRIMAL ? PD_REFLECTED
                            : below           ? PD_LOWER_HALF_REFLECTED
                                              : PD_UPPER_HALF_REFLECTED;
    cell = below ? 0 : grid == PD_PRIMAL ? cells - 1 : cells;
  }
  image->cell[d] = cell - (grid == PD_DUAL ? 0.5 : 0);
}

pd_image pd_image_of(const pd_layout *layout, pd_grid grid, const int *slot, int kept) {
  const posdiv_mesh *const mesh = layout->mesh;
  pd_image image = {.cell = {0}};
  for (int d = 0; d < mesh->dimension; ++d) {
    if (d == kept)
      image.cell[d] = layout->first[d] + slot[d] - 1;
    else
      find_image(mesh, grid, d, layout->first[d] + slot[d] - 1, &image);
  }
  return image;
}

/* -1 where a node is reflected, 1 where it is not, and 0 on the plane between. */
static int direction_at(pd_orientation orientation, double node) {
  const int half = (node > 0) - (node < 0);
  const int directions[] = {[PD_UPRIGHT] = 1,
                            [PD_REFLECTED] = -1,
                            [PD_LOWER_HALF_REFLECTED] = half,
                            [PD_UPPER_HALF_REFLECTED] = -half};
  return directions[orientation];
}

double pd_image_coordinate(const posdiv_mesh *mesh, const pd_image *image, int axis, double node) {
  const double offset = 0.5 * direction_at(image->orientation[axis], node) * node;
  const bool wraps = image->cell[axis] + offset < -0.5 && pd_mesh_repeats(mesh, axis);
  const double cell = image->cell[axis] + (wraps ? mesh->cells[axis] : 0);
  const double x = pd_mesh_coordinate(mesh, axis, cell, offset);
  /* Gas on its orbit beyond a side needs the gravity of where it is. */
  const pd_side *const side = &mesh->side[axis][x > mesh->upper[axis]];
  if (side->inflow != NULL && side->boundary == POSDIV_OUTFLOW && pd_mesh_mapped(mesh))
    return x;
  return pd_mesh_clamp(mesh, axis, x);
}

void pd_image_reflect(const posdiv_mesh *mesh, const pd_image *image, int line, size_t stride,
                      size_t step, double *values) {
  int count = 1;
  for (int d = 0; d < mesh->dimension; ++d)
    count *= line;
  for (int d = mesh->dimension - 1, run = 1; d >= 0; --d, run *= line) {
    for (int v = 0; v < PD_VARIABLES && image->orientation[d] != PD_UPRIGHT; ++v) {
      if (pd_reflection_sign(mesh, image->boundary[d], d, v) > 0)
        continue;
      for (int i = 0; i < count; ++i)
        values[(size_t)v * stride + (size_t)i * step] *=
            direction_at(image->orientation[d], 2 * (i / run % line) - (line - 1));
    }
  }
}
