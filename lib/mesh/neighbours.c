#include "mesh/neighbours.h"

#include "core/error.h"
#include "mesh/rotation.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  int first[3];
  int block;
} corner;

static int by_place(const void *a, const void *b) {
  return memcmp(((const corner *)a)->first, ((const corner *)b)->first, sizeof(int[3]));
}

void pd_cell_beyond(const posdiv_mesh *mesh, const pd_block *block, int axis, int side, int *cell) {
  memcpy(cell, block->first, sizeof block->first);
  cell[axis] += side == 0 ? mesh->cells[axis] - 1 : block->cells[axis];
  cell[axis] %= mesh->cells[axis];
}

pd_label pd_block_label(const posdiv_mesh *mesh, const pd_block *block) {
  double ends[2][3];
  for (int d = 0; d < 3; ++d) {
    ends[0][d] = block->first[d];
    ends[1][d] = (double)block->first[d] + block->cells[d] - 1;
  }
  pd_label label;
  (void)snprintf(label.text, sizeof label.text, "cells %.60s to %.60s",
                 pd_point_label(mesh->dimension, ends[0], 1).text,
                 pd_point_label(mesh->dimension, ends[1], 1).text);
  return label;
}

static void assume_remote(const posdiv_mesh *mesh, pd_block *block) {
  for (int d = 0; d < 3; ++d)
    for (int side = 0; side < 2; ++side)
      block->beyond[d][side] =
          pd_block_at_boundary(mesh, block, d, side) && !pd_mesh_shearing(mesh, d) ? PD_BOUNDARY
                                                                                   : PD_REMOTE;
}

static posdiv_status link_upwards(posdiv_mesh *mesh, const corner *sorted, int b, int axis) {
  pd_block *const block = mesh->blocks + b;
  corner wanted = {{0}, 0};
  pd_cell_beyond(mesh, block, axis, 1, wanted.first);
  const corner *const found =
      bsearch(&wanted, sorted, (size_t)mesh->block_count, sizeof wanted, by_place);
  if (found == NULL || block->beyond[axis][1] == PD_BOUNDARY)
    return POSDIV_OK;
  pd_block *const above = mesh->blocks + found->block;
  for (int d = 0; d < 3; ++d)
    PD_REQUIRE(d == axis || above->cells[d] == block->cells[d],
               "the patches of %s and of %s do not share a whole side",
               pd_block_label(mesh, block).text, pd_block_label(mesh, above).text);
  block->beyond[axis][1] = found->block;
  above->beyond[axis][0] = b;
  return POSDIV_OK;
}

static posdiv_status link_blocks(posdiv_mesh *mesh, corner *sorted) {
  const int count = mesh->block_count;
  for (int b = 0; b < count; ++b) {
    assume_remote(mesh, mesh->blocks + b);
    memcpy(sorted[b].first, mesh->blocks[b].first, sizeof sorted[b].first);
    sorted[b].block = b;
  }
  qsort(sorted, (size_t)count, sizeof *sorted, by_place);
  for (int b = 1; b < count; ++b)
    PD_REQUIRE(by_place(sorted + b - 1, sorted + b) != 0, "patches %d and %d start at one cell",
               sorted[b - 1].block, sorted[b].block);
  for (int b = 0; b < count; ++b)
    for (int d = 0; d < mesh->dimension; ++d)
      PD_TRY(link_upwards(mesh, sorted, b, d));
  return POSDIV_OK;
}

static posdiv_status check_cover(const posdiv_mesh *mesh) {
  double cells = 0;
  for (int b = 0; b < mesh->block_count; ++b)
    cells += (double)mesh->blocks[b].cells[0] * mesh->blocks[b].cells[1] * mesh->blocks[b].cells[2];
  PD_TRY(pd_comm_sum(&mesh->comm, 1, &cells));
  PD_REQUIRE(cells == pd_mesh_cell_count(mesh),
             "the patches of all ranks have %.0f cells, and the mesh has %.0f", cells,
             pd_mesh_cell_count(mesh));
  for (int b = 0; b < mesh->block_count && mesh->comm.size == 1; ++b)
    for (int i = 0; i < 2 * mesh->dimension; ++i)
      PD_REQUIRE(mesh->blocks[b].beyond[i / 2][i % 2] != PD_REMOTE,
                 "no patch shares the whole side %s of the patch of %s", pd_side_name(i / 2, i % 2),
                 pd_block_label(mesh, mesh->blocks + b).text);
  return POSDIV_OK;
}

posdiv_status pd_find_neighbours(posdiv_mesh *mesh) {
  corner *const sorted = pd_allocate((size_t)mesh->block_count, sizeof *sorted, "the patches");
  const posdiv_status status = sorted == NULL ? POSDIV_ERROR_MEMORY : link_blocks(mesh, sorted);
  pd_free(sorted);
  PD_TRY(pd_comm_agree(&mesh->comm, status));
  return mesh->patched ? check_cover(mesh) : POSDIV_OK;
}
