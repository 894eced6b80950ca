#include "state/shearing.h"

#include "block/boost.h"
#include "core/arithmetic.h"

#include <omp.h>

posdiv_status pd_share_slides(const posdiv_state *state, const pd_slide_setup *setup, int count,
                              pd_slide_work *work, const void *context) {
  enum { LEAST_FOR_THREADS = 256 };
  posdiv_mesh *const mesh = state->mesh;
  const int threads = (int64_t)count * mesh->cells[1] < LEAST_FOR_THREADS ? 1
                      : count < pd_mesh_threads(mesh)                     ? count
                                                                          : pd_mesh_threads(mesh);
  const size_t bytes = pd_slider_bytes(setup->layout);
  PD_TRY(pd_buffer_reserve(&mesh->workspace, (size_t)threads * bytes, "the sliding of cells"));
#pragma omp parallel num_threads(pd_mesh_threads(mesh)) if (threads > 1)
  {
    const fenv_t environment = pd_enter_default_arithmetic();
    const int64_t team = omp_get_num_threads() < threads ? omp_get_num_threads() : threads;
    const int64_t thread = omp_get_thread_num();
    if (thread < team)
      work(context, pd_slider_start(setup, (char *)mesh->workspace.data + (size_t)thread * bytes),
           (int)(count * thread / team), (int)(count * (thread + 1) / team));
    pd_leave_default_arithmetic(&environment);
  }
  return POSDIV_OK;
}

/* A ghost layer, and the layer that it stands for: a message, or else a slot of a block. */
typedef struct {
  pd_block_grid to;
  int side;
  double *message;
  pd_block_grid from;
  int edge;
  pd_box places; /* the slots of the lower ghosts */
  double distance;
} ghost_layer;

static int ghost_slot(const ghost_layer *layer) {
  return layer->side == 0 ? 0 : pd_face_box(layer->to.layout, layer->to.grid).end[0] - 1;
}

static int x_face_at(const pd_layout *layout) {
  return pd_face_at(layout->dimension, layout->degree, 0);
}

static int x_face_count(const pd_layout *layout) {
  return pd_mode_count(layout->dimension - 1, layout->degree);
}

/* The source's bundles, or the moments of its upper x faces. */
static pd_ring source_ring(const ghost_layer *layer, int z, bool upper) {
  const pd_layout *const layout = layer->to.layout;
  if (layer->message == NULL)
    return pd_ring_from(pd_block_ring(layer->from, layer->edge + upper, z),
                        upper ? x_face_at(layout) : 0);
  const size_t entry = (size_t)layout->size + (size_t)x_face_count(layout);
  double *const first =
      layer->message + entry * pd_box_index(&layer->places, (const int[]){0, 1, z});
  return (pd_ring){first + (upper ? layout->size : 0), 1, (ptrdiff_t)entry, 0, 0};
}

static void slide_layer(const void *context, pd_slider *slider, int begin, int end) {
  const ghost_layer *const layer = context;
  const pd_layout *const layout = layer->to.layout;
  const int first = layer->places.begin[2];
  const int bare = layout->dimension == 3 ? layer->places.end[2] - 1 : 1;
  pd_slider_aim(slider, layer->distance);
  for (int z = first + begin; z < first + end; ++z) {
    const pd_ring bundles = source_ring(layer, z, false);
    const pd_ring target = pd_block_ring(layer->to, ghost_slot(layer), z);
    pd_ring upper[2] = {source_ring(layer, z, true)};
    if (layout->dimension == 3 && z < bare)
      upper[1] = pd_ring_from(source_ring(layer, z + 1, false), pd_face_at(3, layout->degree, 2));
    if (z < bare)
      (void)pd_slide_cells(slider, &bundles, upper, &target);
    else
      pd_slide_z_faces(slider, &bundles, &target);
  }
  pd_slider_aim_x_faces(slider, layer->distance);
  for (int z = first + begin; z < first + end && z < bare; ++z) {
    const pd_ring faces = pd_ring_from(source_ring(layer, z, layer->side == 1),
                                       layer->side == 1 ? 0 : x_face_at(layout));
    const pd_ring target = pd_ring_from(
        pd_block_ring(layer->to, ghost_slot(layer) + layer->side, z), x_face_at(layout));
    pd_slide_x_faces(slider, &faces, &target);
  }
}

static void fill(const posdiv_state *state, ghost_layer layer) {
  const pd_layout *const layout = layer.to.layout;
  const pd_slide_setup setup = {layout, layer.to.grid, &state->gas, &state->ranges, 0, NULL};
  const double time = state->frame.comoving ? state->frame.time : state->time;
  layer.places = pd_ghost_box(layout, layer.to.grid, 0, 0);
  layer.distance = (2 * layer.side - 1) * pd_shear_offset(state->mesh, time);
  pd_comm_defer(&state->mesh->comm,
                pd_share_slides(state, &setup, layer.places.end[2] - layer.places.begin[2],
                                slide_layer, &layer));
}

void pd_slide_message(const posdiv_state *state, pd_block_grid to, int side, double *buffer) {
  fill(state, (ghost_layer){.to = to, .side = side, .message = buffer});
}

void pd_slide_across(const posdiv_state *state, pd_block_grid upper, pd_block_grid lower) {
  fill(state, (ghost_layer){.to = lower, .side = 0, .from = upper, .edge = upper.layout->cells[0]});
  fill(state,
       (ghost_layer){.to = upper, .side = 1, .from = lower, .edge = 1 + (lower.grid == PD_DUAL)});
}

void pd_boost_ghosts(const posdiv_state *state, pd_block_grid block) {
  const posdiv_mesh *const mesh = state->mesh;
  if (!pd_mesh_shearing(mesh, 0) || state->frame.comoving || block.layout->degree == 0)
    return;
  pd_boost boost;
  pd_boost_prepare(block.layout, &state->gas, mesh->rotation.azimuth, &boost);
  for (int side = 0; side < 2; ++side) {
    const pd_box ghosts = pd_ghost_box(block.layout, block.grid, 0, side);
    if (!block.layout->at_boundary[0][side])
      continue;
    PD_FOR_BOX (ghosts, slot)
      pd_boost_cell(&boost, (2 * side - 1) * pd_shear_jump(mesh), 0,
                    block.data + pd_offset(block.layout, slot));
  }
}
