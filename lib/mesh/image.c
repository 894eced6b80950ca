#include "mesh/image.h"

#include "mesh/halo.h"

pd_image pd_image_of(const posdiv_mesh *mesh, pd_grid grid, const int *slot, int kept) {
  pd_image image = {.direction = {1, 1, 1}, .sign = {1, 1, 1, 1, 1, 1, 1, 1}};
  for (int d = 0; d < mesh->dimension; ++d) {
    const int cells = mesh->cells[d];
    int cell = mesh->first[d] + slot[d] - 1;
    const posdiv_boundary boundary = mesh->side[d][cell >= 0].boundary;
    const bool outside = d != kept && (cell < 0 || cell >= cells);
    if (outside && boundary == POSDIV_PERIODIC) {
      cell = (cell + cells) % cells;
    } else if (outside && boundary != POSDIV_OUTFLOW && grid == PD_PRIMAL) {
      cell = cell < 0 ? 0 : cells - 1;
      image.direction[d] = -1;
      for (int v = 0; v < PD_VARIABLES; ++v)
        image.sign[v] *= pd_reflection_sign(boundary, d, v);
    }
    image.cell[d] = cell - (grid == PD_DUAL ? 0.5 : 0);
  }
  return image;
}
