#include "block/halo.h"

#include "mesh/partition.h"
#include "mesh/timers.h"

#include <string.h>

/* Coefficients `first` to `first + count` of the slots in a layer one slot thick. */
typedef struct {
  pd_box box;
  int first;
  int count;
} layer;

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

static layer bundles_at(const pd_layout *layout, pd_grid grid, int axis, int slot) {
  layer bundles = {pd_ghost_box(layout, grid, axis, 0), 0, layout->size};
  bundles.box.begin[axis] = slot;
  bundles.box.end[axis] = slot + 1;
  return bundles;
}

static layer faces_at(const pd_layout *layout, pd_grid grid, int axis, int slot) {
  layer faces = bundles_at(layout, grid, axis, slot);
  faces.first = pd_face_at(layout->dimension, layout->degree, axis);
  faces.count = pd_mode_count(layout->dimension - 1, layout->degree);
  return faces;
}

static size_t message_size(const pd_layout *layout, pd_grid grid, int axis) {
  const layer faces = faces_at(layout, grid, axis, 0);
  return pd_box_count(&faces.box) * (size_t)(layout->size + faces.count);
}

posdiv_status pd_halo_reserve(posdiv_mesh *mesh, const pd_layout *layout) {
  size_t largest = 0;
  for (int d = 0; d < layout->dimension; ++d)
    if (mesh->ranks[d] > 1 && message_size(layout, PD_DUAL, d) > largest)
      largest = message_size(layout, PD_DUAL, d);
  /* The old buffer stays until the new one exists, as earlier states rely on it. */
  pd_buffer larger = {NULL, 0};
  if (4 * largest * sizeof(double) <= mesh->halo.bytes)
    return POSDIV_OK;
  const posdiv_status status = pd_buffer_reserve(&larger, 4 * largest * sizeof(double), "halos");
  if (status == POSDIV_OK) {
    pd_buffer_release(&mesh->halo);
    mesh->halo = larger;
  }
  return status;
}

static double *message(const posdiv_mesh *mesh, size_t size, int side, bool incoming) {
  return (double *)mesh->halo.data + size * (size_t)(2 * side + incoming);
}

/* Moves a cell layer, and the layer of its upper faces, into or out of a message. */
static void move_cells(const pd_layout *layout, pd_grid grid, int axis, int slot, double *data,
                       double *buffer, bool incoming) {
  const layer layers[2] = {bundles_at(layout, grid, axis, slot),
                           faces_at(layout, grid, axis, slot + 1)};
  const ptrdiff_t lanes = layout->lanes;
  /* The lower ghost's upper face is the block's own. */
  for (int i = 0; i < (slot == 0 ? 1 : 2); ++i) {
    PD_FOR_BOX (layers[i].box, place) {
      double *const bundle = data + pd_offset(layout, place) + layers[i].first * lanes;
      for (int c = 0; c < layers[i].count; ++c) {
        if (incoming)
          bundle[c * lanes] = buffer[c];
        else
          buffer[c] = bundle[c * lanes];
      }
      buffer += layers[i].count;
    }
  }
}

/* The ghosts of one side, in one grid's data. */
typedef struct {
  const posdiv_mesh *mesh;
  const pd_layout *layout;
  pd_grid grid;
  int axis;
  int side;
  double *data;
} ghost_side;

typedef struct {
  const ghost_side *ghosts;
  const layer *to;
  int from;
  const double *sign;
} layer_copy;

static void copy_slot(const void *context, const int *slot) {
  const layer_copy *const copy = context;
  const pd_layout *const layout = copy->ghosts->layout;
  const int axis = copy->ghosts->axis;
  const ptrdiff_t lanes = layout->lanes;
  double *const target = copy->ghosts->data + pd_offset(layout, slot);
  const double *const source =
      copy->ghosts->data + pd_offset_beside(layout, slot, axis, copy->from - slot[axis]);
  for (int c = copy->to->first; c < copy->to->first + copy->to->count; ++c)
    target[c * lanes] = copy->sign == NULL ? source[c * lanes] : copy->sign[c] * source[c * lanes];
}

/* Along an axis before the last, all lanes of a strip go at once. Those past the layer's ends are
 * ghosts of the last axis, which is filled afterwards. */
static void copy_strip(const void *context, const int *place) {
  const layer_copy *const copy = context;
  const pd_layout *const layout = copy->ghosts->layout;
  const int axis = copy->ghosts->axis;
  const ptrdiff_t lanes = layout->lanes;
  int slot[3] = {place[0], place[1], place[2]};
  slot[pd_dimension(layout) - 1] *= layout->lanes;
  double *const target = copy->ghosts->data + pd_offset(layout, slot) + copy->to->first * lanes;
  const double *const source = target + (copy->from - slot[axis]) * layout->stride[axis];
  if (copy->sign == NULL)
    memcpy(target, source, (size_t)(copy->to->count * lanes) * sizeof *target);
  for (int c = 0; c < copy->to->count && copy->sign != NULL; ++c)
    for (ptrdiff_t i = c * lanes; i < (c + 1) * lanes; ++i)
      target[i] = copy->sign[copy->to->first + c] * source[i];
}

/* Copies a layer from slot `from`, times `sign` per coefficient unless that is NULL. */
static void copy_layer(const ghost_side *ghosts, const layer *to, int from, const double *sign) {
  const int last = pd_dimension(ghosts->layout) - 1;
  pd_box box = to->box;
  if (ghosts->axis < last) {
    box.begin[last] = 0;
    box.end[last] = ghosts->layout->strips;
  }
  pd_visit_box(ghosts->mesh, &box, ghosts->axis < last ? copy_strip : copy_slot,
               &(layer_copy){ghosts, to, from, sign});
}

/* The slot that the neighbour beyond a side needs, and that a wall on that side mirrors. */
static int edge_slot(const pd_layout *layout, pd_grid grid, int axis, int side) {
  return side == 0 ? 1 + (grid == PD_DUAL) : layout->cells[axis];
}

static int ghost_slot(const pd_layout *layout, pd_grid grid, int axis, int side) {
  return pd_ghost_box(layout, grid, axis, side).begin[axis];
}

static void wrap(const ghost_side *ghosts) {
  const pd_layout *const layout = ghosts->layout;
  const int ghost = ghost_slot(layout, ghosts->grid, ghosts->axis, ghosts->side);
  const int from = edge_slot(layout, ghosts->grid, ghosts->axis, 1 - ghosts->side);
  const layer bundles = bundles_at(layout, ghosts->grid, ghosts->axis, ghost);
  const layer faces = faces_at(layout, ghosts->grid, ghosts->axis, ghost + 1);
  copy_layer(ghosts, &bundles, from, NULL);
  if (ghosts->side == 1)
    copy_layer(ghosts, &faces, from + 1, NULL);
}

int pd_reflection_sign(posdiv_boundary boundary, int axis, int variable) {
  if (variable >= PD_FIELD && variable < PD_ENERGY)
    return (variable == PD_FIELD + axis) == (boundary == POSDIV_WALL) ? -1 : 1;
  return variable == PD_MOMENTUM + axis ? -1 : 1;
}

static void reflect(const ghost_side *ghosts, posdiv_boundary boundary) {
  const pd_layout *const layout = ghosts->layout;
  const pd_grid grid = ghosts->grid;
  const int axis = ghosts->axis;
  const int side = ghosts->side;
  double sign[PD_MAX_BUNDLE] = {0};
  for (int c = 0; c < layout->size; ++c)
    sign[c] = pd_reflection_sign(boundary, axis, layout->coefficient[c].variable) *
              (layout->coefficient[c].degree[axis] % 2 == 0 ? 1 : -1);
  const int ghost = ghost_slot(layout, grid, axis, side);
  const int from = edge_slot(layout, grid, axis, side);
  const layer outer_faces = faces_at(layout, grid, axis, ghost + side);
  layer before = bundles_at(layout, grid, axis, ghost);
  layer after = before;
  before.count = outer_faces.first;
  after.first = outer_faces.first + outer_faces.count;
  after.count -= after.first;
  copy_layer(ghosts, &before, from, sign);
  copy_layer(ghosts, &after, from, sign);
  copy_layer(ghosts, &outer_faces, from + 1 - side, sign);
}

static bool remote(const posdiv_mesh *mesh, int axis, int side) {
  return mesh->ranks[axis] > 1 && !pd_mesh_at_boundary(mesh, axis, side);
}

void pd_halo_begin(posdiv_mesh *mesh, const pd_layout *layout, pd_grid grid, int axis,
                   double *data) {
  const double start = pd_clock();
  const size_t size = message_size(layout, grid, axis);
  for (int side = 0; side < 2; ++side) {
    if (!remote(mesh, axis, side))
      continue;
    double *const outgoing = message(mesh, size, side, false);
    move_cells(layout, grid, axis, edge_slot(layout, grid, axis, side), data, outgoing, false);
    pd_comm_swap_begin(&mesh->comm, pd_partition_peer(mesh, axis, side), side, outgoing,
                       message(mesh, size, side, true), size);
  }
  pd_charge(mesh, POSDIV_TIMER_HALOS, start);
}

void pd_halo_finish(posdiv_mesh *mesh, const pd_layout *layout, pd_grid grid, int axis,
                    double *data) {
  const double start = pd_clock();
  pd_comm_swap_finish(&mesh->comm);
  for (int side = 0; side < 2; ++side) {
    const posdiv_boundary boundary = mesh->side[axis][side].boundary;
    const ghost_side ghosts = {mesh, layout, grid, axis, side, data};
    if (remote(mesh, axis, side))
      move_cells(layout, grid, axis, ghost_slot(layout, grid, axis, side), data,
                 message(mesh, message_size(layout, grid, axis), side, true), true);
    else if (boundary == POSDIV_PERIODIC)
      wrap(&ghosts);
    else if (boundary != POSDIV_OUTFLOW)
      reflect(&ghosts, boundary);
  }
  pd_charge(mesh, POSDIV_TIMER_HALOS, start);
}

void pd_halo_fill(posdiv_mesh *mesh, const pd_layout *layout, pd_grid grid, double *data) {
  for (int d = 0; d < layout->dimension; ++d) {
    pd_halo_begin(mesh, layout, grid, d, data);
    pd_halo_finish(mesh, layout, grid, d, data);
  }
}
