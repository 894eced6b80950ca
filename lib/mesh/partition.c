#include "mesh/partition.h"

#include "core/error.h"

#include <math.h>

/* A block's cells, counting the layer that it repeats along each axis. */
static double block_cost(const posdiv_mesh *mesh, const int *ranks, const int *wanted) {
  double cost = 1;
  for (int d = 0; d < 3; ++d) {
    const bool given = wanted != NULL && d < mesh->dimension && wanted[d] != 0;
    if (ranks[d] > mesh->cells[d] || (given && wanted[d] != ranks[d]))
      return INFINITY;
    cost *= ceil((double)mesh->cells[d] / ranks[d]) + 2;
  }
  return cost;
}

static posdiv_status choose_ranks(posdiv_mesh *mesh, const int *wanted) {
  const int size = mesh->comm.size;
  double best = INFINITY;
  for (int z = 1; z <= size; ++z) {
    for (int y = 1; size % z == 0 && y <= size / z; ++y) {
      const int ranks[3] = {size / z / y, y, z};
      const double cost = size / z % y == 0 ? block_cost(mesh, ranks, wanted) : INFINITY;
      if (cost >= best)
        continue;
      best = cost;
      for (int d = 0; d < 3; ++d)
        mesh->ranks[d] = ranks[d];
    }
  }
  PD_REQUIRE(isfinite(best),
             "%d x %d x %d cells cannot be split over %d ranks%s, with a cell or more each",
             mesh->cells[0], mesh->cells[1], mesh->cells[2], size,
             wanted != NULL ? " as argument 'ranks' asks" : "");
  return POSDIV_OK;
}

posdiv_status pd_partition(posdiv_mesh *mesh, const int *wanted) {
  PD_TRY(choose_ranks(mesh, wanted));
  int rest = mesh->comm.rank;
  for (int d = 0; d < 3; ++d) {
    const int64_t cells = mesh->cells[d];
    mesh->place[d] = rest % mesh->ranks[d];
    rest /= mesh->ranks[d];
    mesh->blocks->first[d] = (int)(cells * mesh->place[d] / mesh->ranks[d]);
    mesh->blocks->cells[d] =
        (int)(cells * (mesh->place[d] + 1) / mesh->ranks[d]) - mesh->blocks->first[d];
  }
  return POSDIV_OK;
}

int pd_partition_peer(const posdiv_mesh *mesh, int axis, int side) {
  int peer = 0;
  for (int d = 2; d >= 0; --d) {
    const int step = d != axis ? 0 : side == 0 ? mesh->ranks[d] - 1 : 1;
    peer = peer * mesh->ranks[d] + (mesh->place[d] + step) % mesh->ranks[d];
  }
  return peer;
}
