#include "mesh/mesh.h"

#include "core/error.h"
#include "mesh/geometry.h"
#include "mesh/neighbours.h"
#include "mesh/partition.h"
#include "mesh/rotation.h"
#include "mesh/stretch.h"

#include <float.h>
#include <math.h>
#include <omp.h>
#include <stdio.h>

enum { MAX_CELLS_PER_AXIS = 1 << 30, MAX_THREADS = 4096 };

static posdiv_status set_axis(posdiv_mesh *mesh, int d, int cells, double lower, double upper) {
  const char name = "xyz"[d];
  PD_REQUIRE(cells >= 1 && cells <= MAX_CELLS_PER_AXIS,
             "the mesh has %d cells along %c; it needs 1 to %d", cells, name, MAX_CELLS_PER_AXIS);
  PD_REQUIRE(isfinite(upper - lower) && isfinite(upper + lower) && lower < upper,
             "the mesh runs from %g to %g along %c; lower must be below upper, and both finite",
             lower, upper, name);
  mesh->cells[d] = cells;
  mesh->lower[d] = lower;
  mesh->upper[d] = upper;
  mesh->spacing[d] = (upper - lower) / cells;
  PD_REQUIRE(mesh->spacing[d] > fmax(DBL_MIN, 16 * DBL_EPSILON * fmax(fabs(lower), fabs(upper))),
             "%d cells from %.17g to %.17g along %c are too small to tell apart", cells, lower,
             upper, name);
  return POSDIV_OK;
}

pd_block *pd_allocate_blocks(int count) {
  const int room = count > 0 ? count : 1;
  pd_block *const blocks = pd_allocate((size_t)room, sizeof *blocks, "a mesh's blocks");
  for (int b = 0; b < room && blocks != NULL; ++b)
    blocks[b] = (pd_block){.cells = {1, 1, 1}};
  return blocks;
}

static posdiv_status lay_out(posdiv_mesh *mesh, const int *ranks, const int *cells,
                             const double *lower, const double *upper) {
  PD_REQUIRE(mesh->dimension >= 1 && mesh->dimension <= 3,
             "the dimension is %d; it must be 1, 2 or 3", mesh->dimension);
  PD_REQUIRE(cells != NULL, "posdiv_mesh_create: argument 'cells' is NULL");
  PD_REQUIRE(lower != NULL, "posdiv_mesh_create: argument 'lower' is NULL");
  PD_REQUIRE(upper != NULL, "posdiv_mesh_create: argument 'upper' is NULL");
  for (int d = 0; d < 3; ++d)
    PD_TRY(d < mesh->dimension ? set_axis(mesh, d, cells[d], lower[d], upper[d])
                               : set_axis(mesh, d, 1, -0.5, 0.5));
  for (int d = 0; d < 3; ++d)
    for (int e = 0; e < 3; ++e)
      mesh->aspect[d][e] = mesh->spacing[d] / mesh->spacing[e];
  for (int d = 0; d < mesh->dimension && ranks != NULL; ++d)
    mesh->asked_ranks[d] = ranks[d];
  PD_TRY(pd_isa_select(&mesh->isa));
  mesh->block_count = 1;
  mesh->blocks = pd_allocate_blocks(1);
  return mesh->blocks == NULL ? POSDIV_ERROR_MEMORY : pd_partition(mesh, ranks);
}

/* Ranks compute the cells that they share twice, so they must all round alike. */
static posdiv_status agree_on_isa(posdiv_mesh *mesh) {
  double narrowest = -(double)mesh->isa;
  PD_TRY(pd_comm_max(&mesh->comm, 1, &narrowest));
  mesh->isa = (pd_isa)(-narrowest);
  return POSDIV_OK;
}

/* Takes over `comm`, also on failure. */
static posdiv_status create(pd_comm comm, const int *ranks, int dimension, const int *cells,
                            const double *lower, const double *upper, posdiv_mesh **result) {
  posdiv_mesh *const mesh = pd_allocate(1, sizeof *mesh, "a mesh");
  posdiv_status status = POSDIV_ERROR_MEMORY;
  if (mesh != NULL) {
    *mesh = (posdiv_mesh){.references = 1, .dimension = dimension, .comm = comm};
    status = lay_out(mesh, ranks, cells, lower, upper);
  }
  status = pd_comm_agree(&comm, status);
  if (status == POSDIV_OK && mesh != NULL)
    status = agree_on_isa(mesh);
  if (status != POSDIV_OK || mesh == NULL) {
    pd_comm_release(&comm);
    pd_free(mesh == NULL ? NULL : mesh->blocks);
    pd_free(mesh);
    return status;
  }
  *result = mesh;
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_create(int dimension, const int *cells, const double *lower,
                                 const double *upper, posdiv_mesh **mesh) {
  PD_REQUIRE_POINTER(mesh);
  return create((pd_comm){.size = 1}, NULL, dimension, cells, lower, upper, mesh);
}

posdiv_status posdiv_mesh_create_distributed(int communicator, const int *ranks, int dimension,
                                             const int *cells, const double *lower,
                                             const double *upper, posdiv_mesh **mesh) {
  PD_REQUIRE_POINTER(mesh);
  pd_comm comm;
  PD_TRY(pd_comm_duplicate(communicator, &comm));
  return create(comm, ranks, dimension, cells, lower, upper, mesh);
}

void posdiv_mesh_destroy(posdiv_mesh **mesh) {
  if (mesh == NULL || *mesh == NULL)
    return;
  if (--(*mesh)->references == 0) {
    pd_comm_release(&(*mesh)->comm);
    pd_buffer_release(&(*mesh)->halo);
    pd_buffer_release(&(*mesh)->workspace);
    pd_buffer_release(&(*mesh)->jobs);
    pd_buffer_release(&(*mesh)->increments);
    pd_buffer_release(&(*mesh)->samples);
    for (int d = 0; d < 3; ++d)
      pd_free((*mesh)->stretch[d]);
    for (int k = 0; k < PD_MAX_MAPPED_DEGREE; ++k)
      pd_free((*mesh)->metric[k]);
    pd_free((*mesh)->blocks);
    pd_free(*mesh);
  }
  *mesh = NULL;
}

const char *pd_side_name(int axis, int side) {
  static const char *const names[3][2] = {
      {"x_lower", "x_upper"}, {"y_lower", "y_upper"}, {"z_lower", "z_upper"}};
  return names[axis][side];
}

pd_label pd_point_label(int dimension, const double *point, size_t stride) {
  pd_label label;
  int length = 0;
  for (int d = 0; d < dimension; ++d)
    length += snprintf(label.text + length, sizeof label.text - (size_t)length, "%s%.10g%s",
                       d == 0 ? "(" : ", ", point[d * stride], d == dimension - 1 ? ")" : "");
  return label;
}

static posdiv_status check_boundaries(const posdiv_mesh *mesh) {
  for (int d = 0; d < mesh->dimension; ++d) {
    for (int s = 0; s < 2; ++s) {
      if (mesh->side[d][s].boundary != POSDIV_PERIODIC)
        continue;
      PD_REQUIRE(mesh->side[d][1 - s].boundary == POSDIV_PERIODIC,
                 "side %s is periodic but %s is not", pd_side_name(d, s), pd_side_name(d, 1 - s));
      PD_REQUIRE(mesh->side[d][s].inflow == NULL, "side %s has an inflow but is periodic",
                 pd_side_name(d, s));
    }
  }
  return POSDIV_OK;
}

posdiv_status pd_mesh_settle(posdiv_mesh *mesh) {
  if (!mesh->in_use)
    PD_TRY(pd_check_geometry(mesh));
  PD_TRY(check_boundaries(mesh));
  if (mesh->in_use)
    return POSDIV_OK;
  PD_TRY(pd_comm_agree(&mesh->comm, pd_check_rotation(mesh)));
  if (mesh->patched)
    agree_on_isa(mesh);
  return pd_comm_agree(&mesh->comm, pd_find_neighbours(mesh));
}

void pd_mesh_attach(posdiv_mesh *mesh) {
  mesh->in_use = true;
  ++mesh->references;
}

static posdiv_status check_side(const posdiv_mesh *mesh, posdiv_side side) {
  PD_REQUIRE((int)side >= 0 && (int)side < 2 * mesh->dimension,
             "side %d does not exist on a mesh of dimension %d", (int)side, mesh->dimension);
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_set_boundary(posdiv_mesh *mesh, posdiv_side side,
                                       posdiv_boundary boundary) {
  PD_REQUIRE_POINTER(mesh);
  PD_TRY(check_side(mesh, side));
  PD_REQUIRE(pd_is_boundary((int)boundary), "boundary %d is not a posdiv_boundary", (int)boundary);
  PD_REQUIRE(!mesh->in_use, "a boundary cannot change once the mesh has a state or an operator");
  mesh->side[side / 2][side % 2].boundary = boundary;
  pd_stretch_fit(mesh, (int)side / 2);
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_set_inflow(posdiv_mesh *mesh, posdiv_side side, posdiv_inflow_fn inflow,
                                     void *context) {
  PD_REQUIRE_POINTER(mesh);
  PD_TRY(check_side(mesh, side));
  pd_side *const chosen = &mesh->side[side / 2][side % 2];
  PD_REQUIRE(!mesh->in_use || inflow == NULL || chosen->boundary != POSDIV_PERIODIC,
             "side %s is periodic, so it cannot have an inflow", pd_side_name(side / 2, side % 2));
  PD_REQUIRE(inflow == NULL || chosen->boundary != POSDIV_AXIS,
             "side %s is an axis, so it cannot have an inflow", pd_side_name(side / 2, side % 2));
  chosen->inflow = inflow;
  chosen->context = context;
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_set_threads(posdiv_mesh *mesh, int threads) {
  PD_REQUIRE_POINTER(mesh);
  PD_REQUIRE(threads >= 0 && threads <= MAX_THREADS, "threads is %d; it must be 0 to %d", threads,
             MAX_THREADS);
  mesh->threads = threads;
  return POSDIV_OK;
}

bool pd_mesh_has_inflow(const posdiv_mesh *mesh) {
  for (int i = 0; i < 2 * mesh->dimension; ++i)
    if (mesh->side[i / 2][i % 2].inflow != NULL)
      return true;
  return false;
}

int pd_mesh_threads(const posdiv_mesh *mesh) {
  return mesh->threads > 0 ? mesh->threads : omp_get_max_threads();
}

double pd_mesh_cell_volume(const posdiv_mesh *mesh) {
  return mesh->spacing[0] * mesh->spacing[1] * mesh->spacing[2] * pd_absent_angle(mesh);
}

double pd_mesh_cell_count(const posdiv_mesh *mesh) {
  return (double)mesh->cells[0] * mesh->cells[1] * mesh->cells[2];
}

posdiv_status posdiv_mesh_get_extent(const posdiv_mesh *mesh, int *dimension, int *cells,
                                     double *lower, double *upper) {
  PD_REQUIRE_POINTER(mesh);
  if (dimension != NULL)
    *dimension = mesh->dimension;
  for (int d = 0; d < mesh->dimension; ++d) {
    if (cells != NULL)
      cells[d] = mesh->cells[d];
    if (lower != NULL)
      lower[d] = mesh->lower[d];
    if (upper != NULL)
      upper[d] = mesh->upper[d];
  }
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_get_block(const posdiv_mesh *mesh, int *first, int *cells) {
  PD_REQUIRE_POINTER(mesh);
  PD_TRY(pd_mesh_require_one_block(mesh, __func__, "posdiv_mesh_get_patch"));
  return posdiv_mesh_get_patch(mesh, 0, first, cells, NULL);
}

posdiv_status posdiv_mesh_get_parallelism(const posdiv_mesh *mesh, int *rank, int *ranks,
                                          int *threads) {
  PD_REQUIRE_POINTER(mesh);
  if (rank != NULL)
    *rank = mesh->comm.rank;
  if (ranks != NULL)
    *ranks = mesh->comm.size;
  if (threads != NULL)
    *threads = pd_mesh_threads(mesh);
  return POSDIV_OK;
}

posdiv_status posdiv_mesh_get_isa(const posdiv_mesh *mesh, const char **isa) {
  PD_REQUIRE_POINTER(mesh);
  PD_REQUIRE_POINTER(isa);
  *isa = pd_isa_name(mesh->isa);
  return POSDIV_OK;
}
