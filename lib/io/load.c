/* Starting from a file of any mesh: it fills a state of its own mesh, which is then resampled. */
#include <posdiv/exchange.h>
#include <posdiv/geometry.h>
#include <posdiv/io.h>
#include <posdiv/rotation.h>

#include "core/error.h"
#include "exchange/resample.h"
#include "io/array_file.h"
#include "io/reading.h"
#include "mesh/geometry.h"

#include <float.h>
#include <math.h>
#include <string.h>

typedef struct {
  posdiv_state *state;
  const char *path;
  bool checkpoint;
  pd_array_file arrays;
  int cells[3];
  double lower[3];
  double upper[3];
  int boundaries[6];
  int degree;
  posdiv_mesh *mesh; /* of the file, unless the state's serves */
  posdiv_state *source;
  double field_change;
} loading;

static posdiv_status look_at(pd_h5 *file, void *context) {
  loading *const job = context;
  job->checkpoint = pd_file_has(file, "/", "primal");
  if (job->checkpoint)
    return POSDIV_OK;
  PD_TRY(pd_mesh_refuse_mapped(job->state->mesh, "a start from a file that is not a checkpoint"));
  return pd_array_file_describe(file, job->state->mesh, &job->arrays);
}

/* The same energy would mean another pressure. */
static posdiv_status check_gas(const loading *job, double gamma, double sound_speed) {
  const pd_gas *const gas = &job->state->gas;
  if (isnan(gamma))
    return POSDIV_OK;
  const double own = sqrt(gas->sound_squared);
  PD_REQUIRE(fabs(sound_speed - own) <= 4 * DBL_EPSILON * own,
             "'%s' has the isothermal sound speed %.17g, but the state has %.17g; 0 stands for a "
             "gas that is not isothermal",
             job->path, sound_speed, own);
  if (sound_speed > 0)
    return POSDIV_OK;
  PD_REQUIRE(gamma != 0 || gas->eos != NULL,
             "a callback gave the gas of '%s'; call posdiv_state_set_eos first", job->path);
  PD_REQUIRE(gamma == 0 || gas->eos == NULL,
             "'%s' has an ideal gas with gamma = %.17g, but a callback gives the state's",
             job->path, gamma);
  PD_REQUIRE(gamma == 0 || fabs(gamma - gas->gamma) <= 4 * DBL_EPSILON * gamma,
             "'%s' has gamma = %.17g, but the state has %.17g", job->path, gamma, gas->gamma);
  return POSDIV_OK;
}

static posdiv_status describe(loading *job) {
  const posdiv_mesh *const mesh = job->state->mesh;
  PD_TRY(pd_read_file(job->path, look_at, job));
  if (!job->checkpoint) {
    memcpy(job->cells, job->arrays.cells, sizeof job->cells);
    for (int side = 0; side < 2 * mesh->dimension; ++side)
      job->boundaries[side] = (int)mesh->side[side / 2][side % 2].boundary;
    if (job->arrays.name[PD_ENERGY] == NULL && !pd_is_isothermal(&job->state->gas))
      return PD_FAIL(POSDIV_ERROR_FORMAT, "'%s' has no dataset 'pressure' or 'energy'", job->path);
    job->degree = 2; /* the highest that an import fills */
    return check_gas(job, job->arrays.gamma, job->arrays.sound_speed);
  }
  int dimension = 0;
  double gamma = 0;
  double sound_speed = 0;
  PD_TRY(posdiv_checkpoint_describe(job->path, &dimension, job->cells, job->lower, job->upper,
                                    job->boundaries, &job->degree));
  PD_TRY(pd_require_domain(mesh, job->path, dimension, job->lower, job->upper));
  PD_TRY(posdiv_checkpoint_describe_gas(job->path, &gamma, &sound_speed));
  return check_gas(job, gamma, sound_speed);
}

static posdiv_status copy_faces(const loading *job, int axis) {
  double *const faces = pd_allocate((size_t)job->cells[axis] + 1, sizeof *faces, "a mesh's faces");
  if (faces == NULL)
    return POSDIV_ERROR_MEMORY;
  posdiv_status status = posdiv_checkpoint_describe_faces(job->path, axis, faces);
  if (status == POSDIV_OK)
    status = posdiv_mesh_set_faces(job->mesh, axis, faces);
  pd_free(faces);
  return status;
}

static posdiv_status copy_geometry(const loading *job) {
  posdiv_coordinates coordinates = POSDIV_CARTESIAN;
  PD_TRY(posdiv_checkpoint_describe_coordinates(job->path, &coordinates));
  PD_TRY(posdiv_mesh_set_coordinates(job->mesh, coordinates));
  for (int d = 0; d < job->mesh->dimension; ++d)
    PD_TRY(copy_faces(job, d));
  return POSDIV_OK;
}

/* A mesh with too few cells to split is small enough for each rank to hold whole. */
static posdiv_status create_mesh(loading *job) {
  const posdiv_mesh *const own = job->state->mesh;
  posdiv_status status = POSDIV_ERROR_ARGUMENT;
  if (own->comm.size > 1)
    status =
        posdiv_mesh_create_distributed(pd_comm_fortran_handle(&own->comm), NULL, own->dimension,
                                       job->cells, job->lower, job->upper, &job->mesh);
  if (status == POSDIV_ERROR_ARGUMENT)
    status = posdiv_mesh_create(own->dimension, job->cells, job->lower, job->upper, &job->mesh);
  PD_TRY(status);
  if (job->checkpoint && pd_mesh_mapped(own))
    PD_TRY(pd_comm_agree(&own->comm, copy_geometry(job)));
  for (int side = 0; side < 2 * own->dimension; ++side)
    PD_TRY(posdiv_mesh_set_boundary(job->mesh, (posdiv_side)side,
                                    (posdiv_boundary)job->boundaries[side]));
  if (job->boundaries[0] == POSDIV_SHEARING && own->rotation.box)
    PD_TRY(posdiv_mesh_set_shearing_box(job->mesh, own->rotation.omega, own->rotation.shear,
                                        (posdiv_azimuth)own->rotation.azimuth));
  job->mesh->scalars = own->scalars;
  memcpy(job->mesh->scalar_names, own->scalar_names, sizeof own->scalar_names);
  /* An import must know which sides are open. It calls no inflow. */
  if (!job->checkpoint)
    memcpy(job->mesh->side, own->side, sizeof own->side);
  return posdiv_mesh_set_threads(job->mesh, own->threads);
}

static posdiv_status fill_source(loading *job, bool same_mesh) {
  if (!same_mesh)
    PD_TRY(create_mesh(job));
  PD_TRY(same_mesh ? pd_state_create_like(job->state, &job->source)
                   : posdiv_state_create(job->mesh, job->degree, &job->source));
  job->source->gas = job->state->gas;
  if (job->checkpoint)
    return posdiv_checkpoint_read(job->source, job->path);
  job->source->time = isnan(job->arrays.time) ? job->state->time : job->arrays.time;
  return pd_array_file_import(&job->arrays, job->source, &job->field_change);
}

static posdiv_status load(loading *job) {
  const posdiv_mesh *const mesh = job->state->mesh;
  memcpy(job->lower, mesh->lower, sizeof job->lower);
  memcpy(job->upper, mesh->upper, sizeof job->upper);
  PD_TRY(pd_comm_agree(&mesh->comm, describe(job)));
  const bool same_mesh =
      !job->checkpoint && memcmp(job->cells, mesh->cells, sizeof job->cells) == 0;
  PD_TRY(pd_comm_agree(&mesh->comm, fill_source(job, same_mesh)));
  if (!same_mesh)
    return posdiv_state_resample(job->state, job->source);
  pd_state_swap(job->state, job->source);
  return POSDIV_OK;
}

posdiv_status posdiv_state_load(posdiv_state *state, const char *path, double *field_change) {
  PD_REQUIRE_POINTER(state);
  PD_REQUIRE_POINTER(path);
  PD_TRY(pd_mesh_refuse_patches(state->mesh, __func__));
  loading job = {.state = state, .path = path};
  const posdiv_status status = load(&job);
  posdiv_state_destroy(&job.source);
  posdiv_mesh_destroy(&job.mesh);
  if (status == POSDIV_OK && field_change != NULL)
    *field_change = job.field_change;
  return status;
}
