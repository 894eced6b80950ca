#include "terms/gravity_lattice.h"

#include "core/arithmetic.h"

#include <limits.h>
#include <omp.h>

/* Open lines have at least this many zeros, which the narrow terms of gravity_green.c need. */
enum { LEAST_PADDING = 24 };

enum { LEAST_FOR_THREADS = 256 };

static bool reflects(const posdiv_mesh *mesh, int axis, int side) {
  const posdiv_boundary boundary = mesh->side[axis][side].boundary;
  return boundary == POSDIV_WALL || boundary == POSDIV_MIRROR;
}

static posdiv_status check_side(const posdiv_mesh *mesh, int axis, int side) {
  const pd_side *const own = &mesh->side[axis][side];
  const char *const name = pd_side_name(axis, side);
  if (!reflects(mesh, axis, side) && own->boundary != POSDIV_PERIODIC &&
      own->boundary != POSDIV_OUTFLOW)
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                   "self-gravity needs periodic, outflow, mirror or wall sides, and %s is none",
                   name);
  if (reflects(mesh, axis, side) && own->inflow != NULL)
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                   "self-gravity takes side %s for a plane of symmetry, so it can have no inflow",
                   name);
  if (own->boundary == POSDIV_WALL && reflects(mesh, axis, 1 - side))
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                   "self-gravity has no meaning between the wall %s and the closed side opposite; "
                   "use outflow sides for isolated gas, or periodic ones for gas that repeats",
                   name);
  return POSDIV_OK;
}

posdiv_status pd_gravity_check_mesh(const posdiv_mesh *mesh) {
  if (mesh->patched || (mesh->comm.size > 1 && !mesh->comm.distributed))
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                   "self-gravity does not work on a host's patches, as its Fourier transforms need "
                   "the library's own split of the mesh");
  for (int side = 0; side < 2 * mesh->dimension; ++side)
    PD_TRY(check_side(mesh, side / 2, side % 2));
  return POSDIV_OK;
}

/* An open line is padded until no two points are nearer through its ends than along it. */
static void size_line(const posdiv_mesh *mesh, pd_gravity_level *level) {
  const int span = level->splines.intervals * level->cells;
  const int margin = (level->splines.width + level->splines.intervals) / 2;
  const bool lower = reflects(mesh, level->axis, 0);
  const bool upper = reflects(mesh, level->axis, 1);
  level->points = span + 2 * margin + 1;
  level->reflected = lower || upper;
  level->open = !pd_mesh_periodic(mesh, level->axis) && !(lower && upper);
  level->origin = margin + (upper ? span : 0);
  level->length = level->reflected ? 2 * span : span;
  if (level->open) {
    const int reach = level->length + 2 * margin;
    level->length = pd_fourier_length(reach + (reach > LEAST_PADDING ? reach : LEAST_PADDING));
  }
  level->entries = level->reflected ? level->length / 2 + 1 : level->length + 2;
}

/* The splines' slopes have the scheme's order or one more. */
static posdiv_status build_level(const posdiv_mesh *mesh, int degree, int axis,
                                 pd_gravity_level *level) {
  *level = (pd_gravity_level){.axis = axis, .cells = 1, .points = 1, .length = 1, .entries = 1};
  level->splines = (pd_splines){.intervals = 1, .width = 1, .value = {{1}}};
  if (axis < 0)
    return POSDIV_OK;
  level->cells = mesh->cells[axis];
  PD_REQUIRE(level->cells < INT_MAX / 64, "%d cells along %c are too many for self-gravity",
             level->cells, 'x' + axis);
  pd_splines_build((degree + 3) / 2 * 2, degree < 4 ? 2 : PD_MAX_INTERVALS, degree,
                   &level->splines);
  level->spacing = mesh->spacing[axis] / level->splines.intervals;
  size_line(mesh, level);
  return pd_fourier_plan(level->length, &level->fourier);
}

posdiv_status pd_gravity_lattice_build(const posdiv_mesh *mesh, int degree,
                                       pd_gravity_lattice *lattice) {
  const int last = mesh->dimension - 1;
  *lattice = (pd_gravity_lattice){.mesh = mesh, .dimension = mesh->dimension, .degree = degree};
  PD_FOR_MODES (mesh->dimension, degree, mx, my, mz) {
    for (int l = 0; l <= last && l < 3; ++l)
      lattice->degrees[lattice->modes][l] = (unsigned char)pd_along(last - l, mx, my, mz);
    ++lattice->modes;
  }
  for (int l = 0; l < 3; ++l)
    PD_TRY(build_level(mesh, degree, last - l, &lattice->level[l]));
  return POSDIV_OK;
}

void pd_gravity_lattice_release(pd_gravity_lattice *lattice) {
  for (int l = 0; l < 3; ++l)
    pd_fourier_release(&lattice->level[l].fourier);
}

pd_box pd_gravity_block(const pd_gravity_lattice *lattice) {
  const pd_block *const block = lattice->mesh->blocks;
  pd_box box = {{0, 0, 0}, {1, 1, 1}};
  for (int l = 0; l < 3 && l < lattice->dimension; ++l) {
    box.begin[l] = block->first[lattice->level[l].axis];
    box.end[l] = box.begin[l] + block->cells[lattice->level[l].axis];
  }
  return box;
}

posdiv_status pd_gravity_reserve(pd_gravity_team *team) {
  const size_t bytes = (size_t)pd_mesh_threads(team->mesh) * team->bytes;
  return pd_comm_agree(&team->mesh->comm, pd_buffer_reserve(&team->rooms, bytes, "self-gravity"));
}

void pd_gravity_share(const pd_gravity_team *team, size_t items, pd_gravity_work work,
                      const void *context) {
  const int *const cells = team->mesh->blocks->cells;
#pragma omp parallel num_threads(pd_mesh_threads(                                                  \
    team->mesh)) if (items > 1 && (double)cells[0] * cells[1] * cells[2] >= LEAST_FOR_THREADS)
  {
    const fenv_t environment = pd_enter_default_arithmetic();
    void *const room = pd_gravity_room(team, omp_get_thread_num());
#pragma omp for schedule(static) nowait
    for (size_t item = 0; item < items; ++item)
      work(context, item, room);
    pd_leave_default_arithmetic(&environment);
  }
}
