#include "exchange/increment_arrays.h"

#include "block/halo.h"
#include "core/error.h"
#include "exchange/arrays.h"
#include "state/halos.h"
#include "state/ranges.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Relative to the largest potential over the finest spacing. */
static const double ROUND_OFF = 1e-13;

/* One block's arrays. */
typedef struct {
  const posdiv_state *part;
  const double *cells[PD_MAX_VARIABLES];
  const double *edges[3];
  pd_array_shape cell_shape;
  pd_array_shape edge_shape[3];
} block_arrays;

static block_arrays arrays_of(const pd_increment_arrays *given, const posdiv_state *increments,
                              ptrdiff_t block) {
  block_arrays made = {.part = pd_part(increments, (int)block)};
  const pd_layout *const layout = &made.part->layout;
  for (int v = 0; v < layout->variables && given->cells != NULL; ++v)
    made.cells[v] = given->cells[layout->variables * block + v];
  made.cell_shape =
      pd_array_shape_of(layout, PD_CELL_ARRAY, PD_PATCH_ENTRIES(given->cell_strides, block, 3));
  for (int c = 0; c < 3 && given->edges != NULL; ++c) {
    pd_box edges = pd_face_box(layout, PD_PRIMAL);
    edges.end[c] -= c < layout->dimension;
    made.edges[c] = given->edges[3 * block + c];
    made.edge_shape[c] = pd_array_shape_packed(&edges);
    for (int d = 0; d < layout->dimension && made.edges[c] != NULL && given->edge_strides != NULL;
         ++d)
      made.edge_shape[c].stride[d] = given->edge_strides[9 * block + 3 * (ptrdiff_t)c + d];
  }
  return made;
}

static posdiv_status load_cells(const block_arrays *block, int v) {
  const pd_layout *const layout = &block->part->layout;
  const int position = pd_fluid_at(layout->dimension, 0, v);
  const bool constrained = pd_constrained(layout->dimension, v);
  PD_FOR_BOX (block->cell_shape.box, slot) {
    const double value = block->cells[v][pd_array_index(&block->cell_shape, slot)];
    if (!constrained)
      *pd_state_at(block->part, PD_PRIMAL, slot, position) = value;
    else if (value != 0)
      return PD_FAIL(POSDIV_ERROR_ARGUMENT,
                     "the increment of the %s is %g in %s; a component along the mesh changes "
                     "only through 'edges'",
                     pd_variable_name(POSDIV_CONSERVED, v), value,
                     pd_cell_label(layout, PD_PRIMAL, slot).text);
  }
  return POSDIV_OK;
}

/* Without an increment of its own, a scalar comes and goes with the mass. */
static posdiv_status load_scalar(const block_arrays *block, const posdiv_state *gas, int scalar) {
  const pd_layout *const layout = &gas->layout;
  const int v = PD_VARIABLES + scalar;
  if (block->cells[v] != NULL)
    PD_TRY(load_cells(block, v));
  PD_FOR_BOX (block->cell_shape.box, slot) {
    const double mass = *pd_state_at(block->part, PD_PRIMAL, slot, PD_DENSITY);
    const double density = *pd_state_at(gas, PD_PRIMAL, slot, PD_DENSITY) + mass;
    double *const added =
        pd_state_at(block->part, PD_PRIMAL, slot, pd_fluid_at(layout->dimension, 0, v));
    if (block->cells[v] == NULL) {
      *added = mass * pd_cell_fraction(gas, PD_PRIMAL, slot, scalar);
    } else if ((*added != 0 || mass != 0) && density > 0) {
      const double amount =
          *pd_state_at(gas, PD_PRIMAL, slot, pd_fluid_at(layout->dimension, layout->degree, v));
      PD_TRY(pd_widen_range(block->part, scalar, 1, &(double){(amount + *added) / density},
                            "incremented"));
    }
  }
  return POSDIV_OK;
}

/* Of the potential's component c along an axis, on a slot's lower face. */
static double derivative(const block_arrays *block, int c, int axis, const int *slot) {
  if (block->edges[c] == NULL || axis >= block->part->layout.dimension)
    return 0;
  const double *const edge = block->edges[c] + pd_array_index(&block->edge_shape[c], slot);
  return (edge[block->edge_shape[c].stride[axis]] - edge[0]) / block->part->mesh->spacing[axis];
}

static double curl(const block_arrays *block, int d, const int *slot) {
  return derivative(block, (d + 2) % 3, (d + 1) % 3, slot) -
         derivative(block, (d + 1) % 3, (d + 2) % 3, slot);
}

static double *face_of(const posdiv_state *part, int d, const int *slot) {
  return pd_state_at(part, PD_PRIMAL, slot, pd_face_at(part->layout.dimension, 0, d));
}

static posdiv_status load_faces(const block_arrays *block, double *largest) {
  const pd_layout *const layout = &block->part->layout;
  bool any = false;
  for (int c = 0; c < 3; ++c) {
    if (block->edges[c] == NULL)
      continue;
    PD_REQUIRE(layout->dimension == 3 || (layout->dimension == 2 && c == 2),
               "edges[%d] must be NULL in %dD; a field across the mesh changes through 'cells'", c,
               layout->dimension);
    PD_FOR_BOX (block->edge_shape[c].box, slot) {
      const double size = fabs(block->edges[c][pd_array_index(&block->edge_shape[c], slot)]);
      *largest = size <= *largest ? *largest : isfinite(size) ? size : fmax(*largest, DBL_MIN);
    }
    any = true;
  }
  for (int d = 0; d < layout->dimension && any; ++d) {
    const pd_box faces = pd_array_shape_of(layout, d, NULL).box;
    PD_FOR_BOX (faces, slot)
      *face_of(block->part, d, slot) = curl(block, d, slot);
  }
  return POSDIV_OK;
}

static posdiv_status load_blocks(const pd_increment_arrays *given, const posdiv_state *state,
                                 posdiv_state *increments, double *largest) {
  const bool isothermal = pd_is_isothermal(&state->gas);
  posdiv_mesh *const mesh = increments->mesh;
  size_t doubles = 0;
  for (int b = 0; b < mesh->block_count; ++b)
    doubles += pd_part(increments, b)->layout.doubles;
  PD_TRY(pd_buffer_reserve(&mesh->increments, doubles * sizeof(double), "increments"));
  double *room = memset(mesh->increments.data, 0, doubles * sizeof(double));
  for (int b = 0; b < mesh->block_count; ++b) {
    pd_part(increments, b)->data[PD_PRIMAL] = room;
    room += pd_part(increments, b)->layout.doubles;
    const block_arrays block = arrays_of(given, increments, b);
    for (int v = 0; v < PD_VARIABLES; ++v)
      if (block.cells[v] != NULL && !(v == PD_ENERGY && isothermal))
        PD_TRY(load_cells(&block, v));
    for (int s = 0; s < mesh->scalars; ++s)
      PD_TRY(load_scalar(&block, pd_part(state, b), s));
    PD_TRY(load_faces(&block, largest));
  }
  return POSDIV_OK;
}

/* A face on a wall must get 0, and an upper one that is shared has become the neighbour's. */
static posdiv_status check_side(const block_arrays *block, int axis, int side, double tolerance) {
  const pd_layout *const layout = &block->part->layout;
  const bool wall =
      layout->at_boundary[axis][side] && layout->mesh->side[axis][side].boundary == POSDIV_WALL;
  pd_box cells = pd_cell_box(layout, PD_PRIMAL);
  cells.begin[axis] = side == 0 ? 1 : layout->cells[axis];
  cells.end[axis] = cells.begin[axis] + 1;
  PD_FOR_BOX (cells, slot) {
    int face[3] = {slot[0], slot[1], slot[2]};
    face[axis] += side;
    double *const stored = face_of(block->part, axis, face);
    *stored = wall ? 0 : *stored;
    if (!(fabs(curl(block, axis, face) - *stored) <= tolerance))
      return PD_FAIL(POSDIV_ERROR_DIVERGENCE,
                     "the edges add %.15g to the field on side %s of %s, where %s %.15g",
                     curl(block, axis, face), pd_side_name(axis, side),
                     pd_cell_label(layout, PD_PRIMAL, slot).text,
                     wall ? "a wall needs" : "those of the cell beyond add", *stored);
  }
  return POSDIV_OK;
}

/* A copy of the last cell, whose normal field goes on as it changed there. */
static void extend_outwards(const posdiv_state *part, int axis, int side) {
  const pd_layout *const layout = &part->layout;
  const ptrdiff_t lanes = layout->lanes;
  const ptrdiff_t normal = pd_face_at(layout->dimension, 0, axis) * lanes;
  const int inwards = 1 - 2 * side;
  double *const data = part->data[PD_PRIMAL];
  const pd_box ghosts = pd_ghost_box(layout, PD_PRIMAL, axis, side);
  PD_FOR_BOX (ghosts, slot) {
    double *const ghost = data + pd_offset(layout, slot);
    const double *const last = data + pd_offset_beside(layout, slot, axis, inwards);
    for (ptrdiff_t c = 0; c < layout->size * lanes; c += lanes)
      ghost[c] = c == normal ? ghost[c] : last[c];
    data[pd_offset_beside(layout, slot, axis, side) + normal] =
        2 * data[pd_offset_beside(layout, slot, axis, side + inwards) + normal] -
        data[pd_offset_beside(layout, slot, axis, side + 2 * inwards) + normal];
  }
}

static void fill_ghosts(const posdiv_state *increments) {
  const posdiv_mesh *const mesh = increments->mesh;
  for (int d = 0; d < mesh->dimension; ++d) {
    pd_begin_halos(increments, PD_PRIMAL, d);
    pd_finish_halos(increments, PD_PRIMAL, d);
    for (int i = 0; i < 2 * mesh->block_count; ++i)
      if (pd_part(increments, i / 2)->layout.at_boundary[d][i % 2] &&
          mesh->side[d][i % 2].boundary == POSDIV_OUTFLOW)
        extend_outwards(pd_part(increments, i / 2), d, i % 2);
  }
}

static posdiv_status check_sides(const pd_increment_arrays *given, const posdiv_state *increments,
                                 double largest) {
  const posdiv_mesh *const mesh = increments->mesh;
  double finest = INFINITY;
  for (int d = 0; d < mesh->dimension; ++d)
    finest = fmin(finest, mesh->spacing[d]);
  for (int b = 0; b < mesh->block_count; ++b) {
    const block_arrays block = arrays_of(given, increments, b);
    for (int i = 0; i < 2 * mesh->dimension; ++i)
      PD_TRY(check_side(&block, i / 2, i % 2, ROUND_OFF * largest / finest));
  }
  return POSDIV_OK;
}

posdiv_status pd_load_increments(const pd_increment_arrays *arrays, const posdiv_state *state,
                                 posdiv_state *increments) {
  const pd_comm *const comm = &increments->mesh->comm;
  double largest = 0;
  increments->ranges = state->ranges;
  PD_TRY(pd_comm_agree(comm, load_blocks(arrays, state, increments, &largest)));
  PD_TRY(pd_share_ranges(increments));
  PD_TRY(pd_comm_max(comm, 1, &largest));
  fill_ghosts(increments);
  if (largest == 0)
    return pd_comm_agree(comm, POSDIV_OK);
  PD_TRY(pd_comm_agree(comm, check_sides(arrays, increments, largest)));
  /* The ghosts must see the faces on walls without their round-off. */
  fill_ghosts(increments);
  return pd_comm_agree(comm, POSDIV_OK);
}
