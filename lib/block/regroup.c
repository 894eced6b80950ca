#include "block/regroup.h"

#include "core/error.h"

#include <string.h>

pd_box pd_block_box(const posdiv_mesh *mesh) {
  pd_box box;
  for (int d = 0; d < 3; ++d) {
    box.begin[d] = mesh->blocks->first[d];
    box.end[d] = mesh->blocks->first[d] + mesh->blocks->cells[d];
  }
  return box;
}

posdiv_status pd_region_create(const pd_box *box, size_t depth, pd_region *region) {
  *region =
      (pd_region){*box, depth,
                  pd_allocate(pd_box_count(box), depth * sizeof(double), "an array over the mesh")};
  return region->values == NULL ? POSDIV_ERROR_MEMORY : POSDIV_OK;
}

double *pd_region_at(const pd_region *region, const int *cell) {
  return region->values + pd_box_index(&region->box, cell) * region->depth;
}

static pd_box common_box(const pd_box *a, const pd_box *b) {
  pd_box common;
  for (int d = 0; d < 3; ++d) {
    common.begin[d] = a->begin[d] > b->begin[d] ? a->begin[d] : b->begin[d];
    common.end[d] = a->end[d] < b->end[d] ? a->end[d] : b->end[d];
    if (common.end[d] <= common.begin[d])
      return (pd_box){{0}, {0}};
  }
  return common;
}

static void copy_common(const pd_region *from, const pd_region *to) {
  pd_box rows = common_box(&from->box, &to->box);
  const size_t bytes = (size_t)(rows.end[0] - rows.begin[0]) * from->depth * sizeof(double);
  rows.end[0] = rows.begin[0] + 1;
  PD_FOR_BOX (rows, row)
    memcpy(pd_region_at(to, row), pd_region_at(from, row), bytes);
}

enum { CORNERS = 12 }; /* of a rank's held and wanted boxes */

static pd_box box_of(const double *corners, int rank, int which) {
  pd_box box;
  for (int d = 0; d < 3; ++d) {
    box.begin[d] = (int)corners[CORNERS * rank + 6 * which + d];
    box.end[d] = (int)corners[CORNERS * rank + 6 * which + 3 + d];
  }
  return box;
}

static posdiv_status trade_all(const pd_comm *comm, const pd_region *held, const pd_region *wanted,
                               double *corners, pd_region *outgoing, pd_region *incoming) {
  for (int i = 0; i < CORNERS; ++i) {
    const pd_box *const box = i < 6 ? &held->box : &wanted->box;
    corners[CORNERS * comm->rank + i] = i % 6 < 3 ? box->begin[i % 3] : box->end[i % 3];
  }
  PD_TRY(pd_comm_sum(comm, CORNERS * comm->size, corners));
  for (int step = 1; step < comm->size; ++step) {
    const int to = (comm->rank + step) % comm->size;
    const int from = (comm->rank + comm->size - step) % comm->size;
    const pd_box asked = box_of(corners, to, 1);
    const pd_box offered = box_of(corners, from, 0);
    outgoing->box = common_box(&held->box, &asked);
    incoming->box = common_box(&wanted->box, &offered);
    copy_common(held, outgoing);
    PD_TRY(pd_comm_trade(comm, to, outgoing->values, pd_box_count(&outgoing->box) * held->depth,
                         from, incoming->values, pd_box_count(&incoming->box) * held->depth));
    copy_common(incoming, wanted);
  }
  return POSDIV_OK;
}

posdiv_status pd_regroup(const pd_comm *comm, const pd_region *held, const pd_region *wanted) {
  copy_common(held, wanted);
  if (comm->size == 1)
    return POSDIV_OK;
  pd_region outgoing = {0};
  pd_region incoming = {0};
  double *const corners =
      pd_allocate((size_t)comm->size, CORNERS * sizeof(double), "the ranks' boxes");
  const bool ready = corners != NULL &&
                     pd_region_create(&held->box, held->depth, &outgoing) == POSDIV_OK &&
                     pd_region_create(&wanted->box, held->depth, &incoming) == POSDIV_OK;
  posdiv_status status = pd_comm_agree(comm, ready ? POSDIV_OK : POSDIV_ERROR_MEMORY);
  if (ready && status == POSDIV_OK)
    status = trade_all(comm, held, wanted, corners, &outgoing, &incoming);
  pd_free(corners);
  pd_free(outgoing.values);
  pd_free(incoming.values);
  return status;
}
