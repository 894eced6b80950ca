/* A host's patches and transport. */
#include <posdiv/patches.h>

#include "core/error.h"
#include "mesh/mesh.h"

static posdiv_status require_unused(const posdiv_mesh *mesh, const char *caller) {
  PD_REQUIRE(!mesh->comm.distributed,
             "%s: the library splits this mesh itself; make it with posdiv_mesh_create", caller);
  PD_REQUIRE(!mesh->in_use, "%s: the mesh already has a state or an operator", caller);
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_set_transport(posdiv_mesh *mesh, int rank, int ranks,
                                        posdiv_reduce_fn reduce, posdiv_halos_fn start,
                                        posdiv_halos_fn finish, void *context) {
  PD_REQUIRE_POINTER(mesh);
  PD_REQUIRE_POINTER(reduce);
  PD_REQUIRE_POINTER(start);
  PD_TRY(require_unused(mesh, __func__));
  PD_REQUIRE(rank >= 0 && rank < ranks, "the rank is %d of %d; it must be 0 to ranks - 1", rank,
             ranks);
  mesh->comm = (pd_comm){.rank = rank, .size = ranks, .host = {reduce, start, finish, context}};
  mesh->patched = true;
  return POSDIV_OK;
}

static posdiv_status read_patch(const posdiv_mesh *mesh, int patch, const int *first,
                                const int *cells, int level, pd_block *block) {
  if (level != 0)
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED, "patch %d has level %d; there is no refinement yet",
                   patch, level);
  for (int d = 0; d < mesh->dimension; ++d) {
    PD_REQUIRE(
        first[d] >= 0 && cells[d] >= 1 && cells[d] <= mesh->cells[d] - first[d],
        "patch %d has %d cells from index %d along %c; it needs one or more of the mesh's %d",
        patch, cells[d], first[d], "xyz"[d], mesh -> cells[d]);
    block->first[d] = first[d];
    block->cells[d] = cells[d];
  }
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_set_patches(posdiv_mesh *mesh, int count, const int *first,
                                      const int *cells, const int *levels) {
  PD_REQUIRE_POINTER(mesh);
  PD_TRY(require_unused(mesh, __func__));
  PD_REQUIRE(count >= 0, "the count of patches is %d; it must not be negative", count);
  if (count > 0) {
    PD_REQUIRE_POINTER(first);
    PD_REQUIRE_POINTER(cells);
  }
  pd_block *const blocks = pd_allocate_blocks(count);
  posdiv_status status = blocks == NULL ? POSDIV_ERROR_MEMORY : POSDIV_OK;
  for (int p = 0; p < count && status == POSDIV_OK; ++p)
    status = read_patch(mesh, p, first + 3 * (ptrdiff_t)p, cells + 3 * (ptrdiff_t)p,
                        levels == NULL ? 0 : levels[p], blocks + p);
  if (status != POSDIV_OK) {
    pd_free(blocks);
    return status;
  }
  pd_free(mesh->blocks);
  mesh->blocks = blocks;
  mesh->block_count = count;
  mesh->patched = true;
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_count_patches(const posdiv_mesh *mesh, int *count) {
  PD_REQUIRE_POINTER(mesh);
  PD_REQUIRE_POINTER(count);
  *count = mesh->block_count;
  return POSDIV_OK;
}

posdiv_status pd_mesh_require_patch(const posdiv_mesh *mesh, int patch) {
  PD_REQUIRE(patch >= 0 && patch < mesh->block_count, "there is no patch %d; this rank has %d",
             patch, mesh->block_count);
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_get_patch(const posdiv_mesh *mesh, int patch, int *first, int *cells,
                                    int *level) {
  PD_REQUIRE_POINTER(mesh);
  PD_TRY(pd_mesh_require_patch(mesh, patch));
  for (int d = 0; d < mesh->dimension; ++d) {
    if (first != NULL)
      first[d] = mesh->blocks[patch].first[d];
    if (cells != NULL)
      cells[d] = mesh->blocks[patch].cells[d];
  }
  if (level != NULL)
    *level = 0;
  return POSDIV_OK;
}

posdiv_status pd_mesh_require_one_block(const posdiv_mesh *mesh, const char *caller,
                                        const char *instead) {
  PD_REQUIRE(mesh->block_count == 1, "%s: this rank has %d patches, and %s serves for each", caller,
             mesh->block_count, instead);
  return POSDIV_OK;
}

posdiv_status pd_mesh_refuse_patches(const posdiv_mesh *mesh, const char *caller) {
  if (mesh->patched)
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                   "%s does not work on a host's patches; parcels (posdiv/host.h) carry a state to "
                   "a mesh without them, and back",
                   caller);
  return POSDIV_OK;
}
