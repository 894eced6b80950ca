#include "block/halo.h"

#include "mesh/geometry.h"

#include <string.h>

pd_box pd_ghost_box(const pd_layout *layout, pd_grid grid, int axis, int side) {
  pd_box box = pd_face_box(layout, grid);
  for (int d = 0; d < axis; ++d) {
    --box.begin[d];
    ++box.end[d];
  }
  box.begin[axis] = side == 0 ? 0 : box.end[axis] - 1;
  box.end[axis] = box.begin[axis] + 1;
  return box;
}

/* The slot that the neighbour beyond a side needs, and that a wall on that side mirrors. */
static int edge_slot(pd_block_grid block, int axis, int side) {
  return side == 0 ? 1 + (block.grid == PD_DUAL) : block.layout->cells[axis];
}

static int ghost_slot(pd_block_grid block, int axis, int side) {
  return side == 0 ? 0 : block.layout->cells[axis] + 1 + (block.grid == PD_DUAL);
}

static int first_face(const pd_layout *layout, int axis) {
  return pd_face_at(layout->dimension, layout->degree, axis);
}

static int face_count(const pd_layout *layout) {
  return pd_mode_count(layout->dimension - 1, layout->degree);
}

size_t pd_halo_size(const pd_layout *layout, pd_grid grid, int axis) {
  const pd_box ghosts = pd_ghost_box(layout, grid, axis, 0);
  return pd_box_count(&ghosts) * (size_t)(layout->size + face_count(layout));
}

/* `place` is a slot of the lower ghost layer. */
static double *bundle_in(pd_block_grid block, const int *place, int axis, int slot) {
  return block.data + pd_offset_beside(block.layout, place, axis, slot);
}

static void copy_strided(double *target, ptrdiff_t target_step, const double *source,
                         ptrdiff_t source_step, int count) {
  for (ptrdiff_t c = 0; c < count; ++c)
    target[c * target_step] = source[c * source_step];
}

/* A message has each cell's bundle, and then its upper face. */
void pd_halo_pack(pd_block_grid from, int axis, int side, double *buffer) {
  const pd_layout *const layout = from.layout;
  const ptrdiff_t lanes = layout->lanes;
  const int edge = edge_slot(from, axis, side);
  const pd_box places = pd_ghost_box(layout, from.grid, axis, 0);
  PD_FOR_BOX (places, place) {
    copy_strided(buffer, 1, bundle_in(from, place, axis, edge), lanes, layout->size);
    buffer += layout->size;
    copy_strided(buffer, 1,
                 bundle_in(from, place, axis, edge + 1) + first_face(layout, axis) * lanes, lanes,
                 face_count(layout));
    buffer += face_count(layout);
  }
}

/* The lower ghost's upper face is the block's own. */
void pd_halo_unpack(pd_block_grid to, int axis, int side, const double *buffer) {
  const pd_layout *const layout = to.layout;
  const ptrdiff_t lanes = layout->lanes;
  const int ghost = ghost_slot(to, axis, side);
  const pd_box places = pd_ghost_box(layout, to.grid, axis, 0);
  PD_FOR_BOX (places, place) {
    copy_strided(bundle_in(to, place, axis, ghost), lanes, buffer, 1, layout->size);
    buffer += layout->size;
    if (side == 1)
      copy_strided(bundle_in(to, place, axis, ghost + 1) + first_face(layout, axis) * lanes, lanes,
                   buffer, 1, face_count(layout));
    buffer += face_count(layout);
  }
}

/* Coefficients from `first` up to `end`, from one layer of slots to another. */
typedef struct {
  pd_block_grid target;
  int to;
  pd_block_grid source;
  int from;
  int first;
  int end;
} layer_copy;

/* They are made together, as they touch the same memory. */
typedef struct {
  int axis;
  const double *sign; /* by coefficient, or NULL */
  layer_copy copies[3];
} layer_copies;

/* Along an axis before the last, all lanes of a strip go at once. Those past the layer's ends are
 * ghosts of the last axis, which is filled afterwards. */
static void copy_place(const void *context, const int *given) {
  const layer_copies *const job = context;
  const pd_layout *const layout = job->copies[0].target.layout;
  const ptrdiff_t lanes = layout->lanes;
  const int last = pd_dimension(layout) - 1;
  const ptrdiff_t width = job->axis < last ? lanes : 1;
  int place[3] = {given[0], given[1], given[2]};
  place[last] *= layout->lanes;
  for (const layer_copy *copy = job->copies; copy < job->copies + 3; ++copy) {
    const int count = copy->end - copy->first;
    double *const target =
        bundle_in(copy->target, place, job->axis, copy->to) + copy->first * lanes;
    const double *const source =
        bundle_in(copy->source, place, job->axis, copy->from) + copy->first * lanes;
    if (job->sign == NULL && width == 1)
      copy_strided(target, lanes, source, lanes, count);
    else if (job->sign == NULL)
      memcpy(target, source, (size_t)(count * lanes) * sizeof *target);
    for (int c = 0; c < count && job->sign != NULL; ++c)
      for (ptrdiff_t i = c * lanes; i < c * lanes + width; ++i)
        target[i] = job->sign[copy->first + c] * source[i];
  }
}

static void copy_layers(const layer_copies *job) {
  const pd_block_grid block = job->copies[0].target;
  const int last = pd_dimension(block.layout) - 1;
  pd_box places = pd_ghost_box(block.layout, block.grid, job->axis, 0);
  if (job->axis < last) {
    places.begin[last] = 0;
    places.end[last] = block.layout->strips;
  }
  pd_visit_box(block.layout->mesh, &places, copy_place, job);
}

void pd_halo_join(pd_block_grid below, pd_block_grid above, int axis) {
  const pd_layout *const layout = below.layout;
  const int ghost = ghost_slot(below, axis, 1);
  const int edge = edge_slot(above, axis, 0);
  const int face = first_face(layout, axis);
  copy_layers(
      &(layer_copies){axis,
                      NULL,
                      {{above, 0, below, edge_slot(below, axis, 1), 0, layout->size},
                       {below, ghost, above, edge, 0, layout->size},
                       {below, ghost + 1, above, edge + 1, face, face + face_count(layout)}}});
}

int pd_reflection_sign(const posdiv_mesh *mesh, posdiv_boundary boundary, int axis, int variable) {
  const int component = (variable - PD_MOMENTUM) % 3;
  if (boundary == POSDIV_AXIS && variable >= PD_MOMENTUM && variable < PD_ENERGY)
    return component == axis || pd_bends(mesh->coordinates, axis, component) ? -1 : 1;
  if (variable >= PD_FIELD && variable < PD_ENERGY)
    return (variable == PD_FIELD + axis) == (boundary == POSDIV_WALL) ? -1 : 1;
  return variable == PD_MOMENTUM + axis ? -1 : 1;
}

void pd_halo_reflect(pd_block_grid block, int axis, int side) {
  const pd_layout *const layout = block.layout;
  const posdiv_boundary boundary = layout->mesh->side[axis][side].boundary;
  double sign[PD_MAX_BUNDLE];
  for (int c = 0; c < layout->size; ++c)
    sign[c] = pd_reflection_sign(layout->mesh, boundary, axis, layout->coefficient[c].variable) *
              (layout->coefficient[c].degree[axis] % 2 == 0 ? 1 : -1);
  const int ghost = ghost_slot(block, axis, side);
  const int edge = edge_slot(block, axis, side);
  const int face = first_face(layout, axis);
  const int after = face + face_count(layout);
  copy_layers(&(layer_copies){axis,
                              sign,
                              {{block, ghost, block, edge, 0, face},
                               {block, ghost, block, edge, after, layout->size},
                               {block, ghost + side, block, edge + 1 - side, face, after}}});
}
