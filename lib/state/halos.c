#include "state/halos.h"

#include "block/halo.h"
#include "core/error.h"
#include "mesh/neighbours.h"
#include "mesh/partition.h"
#include "mesh/timers.h"
#include "state/shearing.h"

#include <string.h>

/* A message says where it is going, so that one which a host delivers elsewhere is noticed. */
typedef struct {
  double side; /* of the receiver */
  double level;
  double first[3]; /* along the axis, the place of the shared face */
  double cells[3]; /* along the axis, the length of the message */
} address;

enum { ADDRESS = sizeof(address) / sizeof(double) };

static size_t message_size(const pd_layout *layout, pd_grid grid, int axis) {
  return ADDRESS + pd_halo_size(layout, grid, axis);
}

static bool is_remote(const posdiv_mesh *mesh, int block, int axis, int side) {
  return mesh->blocks[block].beyond[axis][side] == PD_REMOTE;
}

bool pd_has_messages(const posdiv_mesh *mesh, int axis) {
  for (int b = 0; b < mesh->block_count; ++b)
    if (is_remote(mesh, b, axis, 0) || is_remote(mesh, b, axis, 1))
      return true;
  return false;
}

posdiv_status posdiv_mesh_get_halo_size(const posdiv_mesh *mesh, int degree, size_t *doubles) {
  PD_REQUIRE_POINTER(mesh);
  PD_REQUIRE_POINTER(doubles);
  PD_TRY(pd_check_degree(mesh, degree));
  *doubles = 0;
  for (int b = 0; b < mesh->block_count; ++b) {
    pd_layout layout;
    pd_layout_build(mesh, mesh->blocks + b, degree, &layout);
    for (int d = 0; d < mesh->dimension; ++d)
      if (message_size(&layout, PD_DUAL, d) > *doubles)
        *doubles = message_size(&layout, PD_DUAL, d);
  }
  return POSDIV_OK;
}

/* The list of messages comes first, and their buffers follow. */
static size_t list_bytes(const posdiv_mesh *mesh) {
  return 2 * (size_t)mesh->block_count * sizeof(pd_message);
}

posdiv_status pd_reserve_halos(const posdiv_state *state) {
  posdiv_mesh *const mesh = state->mesh;
  size_t doubles[3] = {0};
  size_t bytes = 0;
  for (int d = 0; d < mesh->dimension; ++d) {
    for (int i = 0; i < 2 * mesh->block_count; ++i)
      if (is_remote(mesh, i / 2, d, i % 2))
        doubles[d] += 2 * message_size(&pd_part(state, i / 2)->layout, PD_DUAL, d);
    if (doubles[d] > 0 && list_bytes(mesh) + doubles[d] * sizeof(double) > bytes)
      bytes = list_bytes(mesh) + doubles[d] * sizeof(double);
  }
  if (bytes <= mesh->halo.bytes)
    return POSDIV_OK;
  /* The old buffer stays until the new one exists, as earlier states rely on it. */
  pd_buffer larger = {NULL, 0};
  PD_TRY(pd_buffer_reserve(&larger, bytes, "halos"));
  pd_buffer_release(&mesh->halo);
  mesh->halo = larger;
  return POSDIV_OK;
}

/* Of what leaves through a message's side if `outgoing`, and else of what should come in. */
static address address_of(const posdiv_mesh *mesh, const pd_message *message, bool outgoing) {
  const pd_block *const block = mesh->blocks + message->patch;
  const int axis = (int)message->side / 2;
  address made = {.side = (int)message->side ^ outgoing};
  for (int d = 0; d < 3; ++d) {
    made.first[d] = block->first[d];
    made.cells[d] = block->cells[d];
  }
  made.first[axis] = message->side % 2 == 0 ? block->first[axis] : message->cell[axis];
  made.cells[axis] = (double)message->doubles;
  return made;
}

static pd_block_grid grid_of(const posdiv_state *state, int block, pd_grid grid) {
  const posdiv_state *const part = pd_part(state, block);
  return (pd_block_grid){&part->layout, grid, part->data[grid]};
}

static void list_messages(const posdiv_state *state, pd_grid grid, int axis) {
  posdiv_mesh *const mesh = state->mesh;
  mesh->halos = (posdiv_halos){0, mesh->halo.data};
  size_t used = list_bytes(mesh) / sizeof(double);
  for (int i = 0; i < 2 * mesh->block_count; ++i) {
    if (!is_remote(mesh, i / 2, axis, i % 2))
      continue;
    pd_message *const message = mesh->halos.messages + mesh->halos.count++;
    *message = (pd_message){.patch = i / 2,
                            .side = (posdiv_side)(2 * axis + i % 2),
                            .peer = mesh->patched ? -1 : pd_partition_peer(mesh, axis, i % 2),
                            .doubles = message_size(&pd_part(state, i / 2)->layout, grid, axis),
                            .outgoing = (double *)mesh->halo.data + used};
    message->incoming = message->outgoing + message->doubles;
    used += 2 * message->doubles;
    pd_cell_beyond(mesh, mesh->blocks + i / 2, axis, i % 2, message->cell);
  }
}

void pd_begin_halos(const posdiv_state *state, pd_grid grid, int axis) {
  posdiv_mesh *const mesh = state->mesh;
  const double start = pd_clock();
  list_messages(state, grid, axis);
  for (int i = 0; i < mesh->halos.count; ++i) {
    const pd_message *const message = mesh->halos.messages + i;
    const address to = address_of(mesh, message, true);
    memcpy(message->outgoing, &to, sizeof to);
    memset(message->incoming, 0, sizeof to);
    pd_halo_pack(grid_of(state, message->patch, grid), axis, (int)message->side % 2,
                 message->outgoing + ADDRESS);
  }
  pd_comm_start_halos(&mesh->comm, &mesh->halos);
  pd_charge(mesh, POSDIV_TIMER_HALOS, start);
}

static posdiv_status receive(const posdiv_state *state, pd_grid grid, const pd_message *message) {
  const posdiv_mesh *const mesh = state->mesh;
  const int axis = (int)message->side / 2;
  const int side = (int)message->side % 2;
  const address here = address_of(mesh, message, false);
  double expected[ADDRESS];
  memcpy(expected, &here, sizeof here);
  for (int i = 0; i < ADDRESS; ++i)
    if (message->incoming[i] != expected[i])
      return PD_FAIL(POSDIV_ERROR_CALLBACK,
                     "side %s of the patch of %s did not get the halo of a neighbour that shares "
                     "that whole side",
                     pd_side_name(axis, side),
                     pd_block_label(mesh, mesh->blocks + message->patch).text);
  const pd_block_grid to = grid_of(state, message->patch, grid);
  if (pd_at_sliding_side(to.layout, axis, side))
    pd_slide_message(state, to, side, message->incoming + ADDRESS);
  else
    pd_halo_unpack(to, axis, side, message->incoming + ADDRESS);
  return POSDIV_OK;
}

static void reflect(const posdiv_state *state, int block, pd_grid grid, int axis) {
  for (int side = 0; side < 2; ++side)
    if (state->mesh->blocks[block].beyond[axis][side] == PD_BOUNDARY &&
        state->mesh->side[axis][side].boundary != POSDIV_OUTFLOW)
      pd_halo_reflect(grid_of(state, block, grid), axis, side);
}

void pd_finish_halos(const posdiv_state *state, pd_grid grid, int axis) {
  posdiv_mesh *const mesh = state->mesh;
  const double start = pd_clock();
  for (int b = 0; b < mesh->block_count; ++b) {
    const int above = mesh->blocks[b].beyond[axis][1];
    if (above >= 0 && pd_at_sliding_side(&pd_part(state, b)->layout, axis, 1))
      pd_slide_across(state, grid_of(state, b, grid), grid_of(state, above, grid));
    else if (above >= 0)
      pd_halo_join(grid_of(state, b, grid), grid_of(state, above, grid), axis);
  }
  pd_comm_finish_halos(&mesh->comm, &mesh->halos);
  for (int i = 0; i < mesh->halos.count && mesh->comm.failed_call == NULL; ++i)
    pd_comm_defer(&mesh->comm, receive(state, grid, mesh->halos.messages + i));
  for (int b = 0; b < mesh->block_count; ++b)
    reflect(state, b, grid, axis);
  for (int b = 0; b < mesh->block_count && axis == 0; ++b)
    pd_boost_ghosts(state, grid_of(state, b, grid));
  pd_charge(mesh, POSDIV_TIMER_HALOS, start);
}

void pd_fill_halos(const posdiv_state *state, pd_grid grid) {
  for (int d = 0; d < state->mesh->dimension; ++d) {
    pd_begin_halos(state, grid, d);
    pd_finish_halos(state, grid, d);
  }
}
