#include "boundary/shearing_field.h"

#include "boundary/outflow.h"
#include "state/divergence.h"
#include "state/halos.h"
#include "state/shearing.h"

#include <math.h>
#include <string.h>

enum { FACE_MODES = PD_MODE_COUNT(2, PD_MAX_DEGREE_3D), LINE = PD_MAX_DEGREE + 2 };

typedef struct {
  const posdiv_state *part;
  int side;
} shearing_side;

static void close_ghost(const void *context, const int *slot) {
  const shearing_side *const where = context;
  double normal[PD_MAX_MODES] = {0};
  pd_ghost_close_field(where->part, 0, where->side, slot, normal);
}

void pd_close_shearing_ghosts(const posdiv_state *part, int side) {
  const pd_box ghosts = pd_ghost_cells(&part->layout, 0, side);
  pd_visit_box(part->mesh, &ghosts, close_ghost, &(shearing_side){part, side});
}

/* Moment (my, mz) of a ghost's outer face. */
static double *outer_face(const shearing_side *where, int y, int z, int my, int mz) {
  const pd_layout *const layout = &where->part->layout;
  return pd_state_at(where->part, PD_PRIMAL,
                     (const int[]){where->side * (layout->cells[0] + 2), y, z},
                     pd_face_at(layout->dimension, layout->degree, 0) +
                         pd_face_index(layout->dimension, layout->degree, 0, 0, my, mz));
}

/* Closing a ghost moves its outer face by as much as its inner face exceeds the other side's. This
 * leaves there half of the way to the other side, in the moments that the constraint involves. */
static void find_change(const void *context, const int *slot) {
  const shearing_side *const where = context;
  const pd_layout *const layout = &where->part->layout;
  double slid[FACE_MODES] = {0};
  int count = 0;
  PD_FOR_MODES (layout->dimension - 1, layout->degree, my, mz, unused)
    slid[count++] = *outer_face(where, slot[1], slot[2], my, mz);
  close_ghost(context, slot);
  count = 0;
  PD_FOR_MODES (layout->dimension - 1, layout->degree, my, mz, unused) {
    double *const moment = outer_face(where, slot[1], slot[2], my, mz);
    *moment = my + mz < layout->degree ? 0.5 * (slid[count] - *moment) : 0;
    ++count;
  }
}

static bool side_of(const posdiv_state *state, int i, shearing_side *where) {
  *where = (shearing_side){pd_part(state, i / 2), i % 2};
  return where->part->layout.at_boundary[0][i % 2];
}

static void find_changes(const posdiv_state *state) {
  shearing_side where;
  pd_begin_halos(state, PD_PRIMAL, 0);
  pd_finish_halos(state, PD_PRIMAL, 0);
  for (int i = 0; i < 2 * state->mesh->block_count; ++i) {
    if (!side_of(state, i, &where))
      continue;
    const pd_box ghosts = pd_ghost_cells(&where.part->layout, 0, where.side);
    pd_visit_box(state->mesh, &ghosts, find_change, &where);
  }
}

static posdiv_status check_side(const shearing_side *where, double field) {
  const pd_layout *const layout = &where->part->layout;
  const pd_box ghosts = pd_ghost_cells(layout, 0, where->side);
  PD_FOR_BOX (ghosts, slot) {
    const double jump = 2 * fabs(*outer_face(where, slot[1], slot[2], 0, 0));
    const int cell[3] = {where->side == 0 ? 1 : layout->cells[0], slot[1], slot[2]};
    if (jump > PD_FIELD_TOLERANCE * field)
      return PD_FAIL(POSDIV_ERROR_DIVERGENCE,
                     "the field is not solenoidal: bx jumps by %.3g of max |B| across the side %s, "
                     "at %s. Shearing sides need a field that is periodic as they slide",
                     jump / field, pd_side_name(0, where->side),
                     pd_cell_label(layout, PD_PRIMAL, cell).text);
  }
  return POSDIV_OK;
}

posdiv_status pd_check_shearing_field(const posdiv_state *state, double field) {
  if (!pd_mesh_has_rings(state->mesh) || state->time != 0)
    return POSDIV_OK;
  posdiv_status status = POSDIV_OK;
  shearing_side where;
  find_changes(state);
  for (int i = 0; i < 2 * state->mesh->block_count && status == POSDIV_OK; ++i)
    if (side_of(state, i, &where))
      status = check_side(&where, field);
  return pd_comm_agree(&state->mesh->comm, status);
}

static double ring_mean(const shearing_side *where, int z, int mz) {
  const int cells = where->part->layout.cells[1];
  double sum = 0;
  for (int y = 1; y <= cells; ++y)
    sum += *outer_face(where, y, z, 0, mz);
  return sum / cells;
}

/* The modes of the integral over a cell's length, from `start` on its lower face. `slope` has
 * modes of degree < k. */
static void integrate(int k, double start, const double *slope, double *modes) {
  modes[0] = start + 0.5 * slope[0] - slope[1] / 6;
  for (int m = 1; m < k; ++m)
    modes[m] = 0.5 * (slope[m - 1] / (2 * m - 1) - slope[m + 1] / (2 * m + 3));
}

/* The change of one ring. Bx takes a ramp along x; By carries off what varies along the ring, and
 * Bz the rest. */
typedef struct {
  shearing_side where;
  int x;
  int z;
  double rising[LINE]; /* the modes along z of the flux that Bz carries off */
  double below;        /* what it has carried up to the lower z face */
  double mean[LINE];   /* the modes along z of the ring's mean change, which include round-off */
} ring_change;

static void add_inner(const ring_change *ring, int y, int d, const int *mode, double value) {
  const posdiv_state *const part = ring->where.part;
  const int dimension = part->layout.dimension;
  const int k = part->layout.degree;
  const int slot[3] = {ring->x, y, ring->z};
  const int degree = mode[0] + mode[1] + mode[2];
  if (degree == 0) {
    double *const mean =
        pd_state_at(part, PD_PRIMAL, slot, pd_average_at(dimension, k, PD_FIELD + d));
    *pd_state_at(part, PD_PRIMAL, slot, pd_average_at(dimension, k, PD_ENERGY)) +=
        value * (*mean + 0.5 * value);
    *mean += k % 2 == 1 ? value : 0;
  }
  if (degree <= k - 2)
    *pd_state_at(part, PD_PRIMAL, slot,
                 pd_inner_at(dimension, k, d) +
                     pd_mode_index(dimension, k - 2, mode[0], mode[1], mode[2])) += value;
}

static void add_face(const ring_change *ring, int x, int y, int d, const int *mode, double value) {
  const pd_layout *const layout = &ring->where.part->layout;
  *pd_state_at(
      ring->where.part, PD_PRIMAL, (const int[]){x, y, ring->z},
      pd_face_at(layout->dimension, layout->degree, d) +
          pd_face_index(layout->dimension, layout->degree, d, mode[0], mode[1], mode[2])) += value;
}

/* The part with degree mz along z, in Bx and By. */
static void change_along_ring(const ring_change *ring, int mz) {
  const pd_layout *const layout = &ring->where.part->layout;
  const int count = layout->degree - mz;
  const int outwards = 2 * ring->where.side - 1;
  const double scale = -outwards * layout->mesh->aspect[1][0];
  double carried = 0;
  double centre = 0;
  for (int y = 1; y <= layout->cells[1]; ++y) {
    centre += carried / layout->cells[1];
    carried += *outer_face(&ring->where, y, ring->z, 0, mz) - ring->mean[mz];
  }
  carried = -centre;
  add_face(ring, ring->x, layout->cells[1] + 1, 1, (const int[]){0, 0, mz}, scale * carried);
  for (int y = 1; y <= layout->cells[1]; ++y) {
    double change[LINE] = {0};
    double along[LINE];
    for (int my = 0; my < count; ++my)
      change[my] = *outer_face(&ring->where, y, ring->z, my, mz) - (my == 0 ? ring->mean[mz] : 0);
    integrate(count, carried, change, along);
    add_face(ring, ring->x, y, 1, (const int[]){0, 0, mz}, scale * carried);
    carried += change[0];
    change[0] += ring->rising[mz];
    for (int my = 0; my < count; ++my) {
      add_face(ring, ring->x + ring->where.side, y, 0, (const int[]){0, my, mz}, change[my]);
      add_inner(ring, y, 0, (const int[]){0, my, mz}, 0.5 * change[my]);
      add_inner(ring, y, 0, (const int[]){1, my, mz}, 0.5 * outwards * change[my]);
      add_inner(ring, y, 1, (const int[]){0, my, mz}, scale * along[my]);
    }
  }
}

static void change_bz(const ring_change *ring, bool with_cells) {
  const pd_layout *const layout = &ring->where.part->layout;
  const double scale = (1 - 2 * ring->where.side) * layout->mesh->aspect[2][0];
  double along[LINE];
  integrate(layout->degree, ring->below, ring->rising, along);
  for (int y = 1; y <= layout->cells[1]; ++y) {
    add_face(ring, ring->x, y, 2, (const int[]){0, 0, 0}, scale * ring->below);
    for (int mz = 0; mz < layout->degree && with_cells; ++mz)
      add_inner(ring, y, 2, (const int[]){0, 0, mz}, scale * along[mz]);
  }
}

/* Turns each ring's mean change, in entry z + 1, into the flux that has risen through z face z. No
 * flux crosses a wall, and none is left over in a closed column: that is round-off, and stays. */
static void integrate_along_z(const posdiv_mesh *mesh, double *risen) {
  const int cells = mesh->cells[2];
  const bool wall[2] = {mesh->side[2][0].boundary == POSDIV_WALL,
                        mesh->side[2][1].boundary == POSDIV_WALL};
  for (int z = 1; z <= cells; ++z)
    risen[z] += risen[z - 1];
  const double total = risen[cells];
  for (int z = 0; z <= cells; ++z)
    if (pd_mesh_periodic(mesh, 2) || (wall[0] && wall[1]))
      risen[z] -= total * ((double)z / cells);
    else if (wall[1])
      risen[z] -= total;
}

static void change_side(const shearing_side *where, const double *risen) {
  const pd_layout *const layout = &where->part->layout;
  const bool deep = layout->dimension == 3;
  for (int z = 0; z < layout->cells[2] + deep; ++z) {
    const double *const below = risen + layout->first[2] + z;
    ring_change ring = {*where, where->side == 0 ? 1 : layout->cells[0], z + deep, {0}, *below,
                        {0}};
    for (int mz = 0; mz < (deep ? layout->degree : 1) && z < layout->cells[2]; ++mz) {
      ring.mean[mz] = ring_mean(where, ring.z, mz);
      ring.rising[mz] = mz == 0 ? below[1] - below[0] : ring.mean[mz];
      change_along_ring(&ring, mz);
    }
    if (deep)
      change_bz(&ring, z < layout->cells[2]);
  }
}

posdiv_status pd_match_shearing_faces(const posdiv_state *state) {
  posdiv_mesh *const mesh = state->mesh;
  const ptrdiff_t faces = mesh->cells[2] + 1;
  const size_t bytes = 2 * (size_t)faces * sizeof(double);
  shearing_side where;
  find_changes(state);
  PD_TRY(pd_comm_agree(&mesh->comm, pd_buffer_reserve(&mesh->workspace, bytes, "shearing sides")));
  double *const risen = memset(mesh->workspace.data, 0, bytes);
  for (int i = 0; i < 2 * mesh->block_count; ++i)
    for (int z = 0; side_of(state, i, &where) && z < where.part->layout.cells[2]; ++z)
      risen[where.side * faces + where.part->layout.first[2] + z + 1] +=
          ring_mean(&where, z + (mesh->dimension == 3), 0);
  PD_TRY(pd_comm_sum(&mesh->comm, 2 * (int)faces, risen));
  for (int side = 0; side < 2; ++side)
    integrate_along_z(mesh, risen + side * faces);
  for (int i = 0; i < 2 * mesh->block_count; ++i)
    if (side_of(state, i, &where))
      change_side(&where, risen + where.side * faces);
  return POSDIV_OK;
}
