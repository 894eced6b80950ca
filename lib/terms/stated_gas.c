#include "terms/stated_gas.h"

#include "core/error.h"
#include "mesh/geometry.h"

#include <math.h>
#include <string.h>

/* Fourth-order differences, over this share of a cell. */
enum { STENCIL = 4 };
static const double STEP = 1.0 / 64;
static const double OFFSET[STENCIL] = {-2, -1, 1, 2};
static const double SLOPE[STENCIL] = {1.0 / 12, -8.0 / 12, 8.0 / 12, -1.0 / 12};

static posdiv_status ask(const pd_inquiry *job, posdiv_field_fn field, size_t components,
                         const double *points, double *values) {
  memset(values, 0, components * job->count * sizeof *values);
  const int code = field(job->stated->context, 0, job->count, points, values);
  if (code != 0)
    return PD_FAIL(POSDIV_ERROR_CALLBACK, "the equilibrium's callback returned %d", code);
  return POSDIV_OK;
}

/* Adds what a term of the potential's component e, along axis d, gives to the third component. */
static void add_to_curl(const pd_inquiry *job, size_t d, size_t e, size_t i, double factor,
                        double *field) {
  const int sign = pd_handedness(job->part->mesh) * (e == (d + 1) % 3 ? 1 : -1);
  field[(3 - d - e) * job->count + i] += sign * factor * job->potential[e * job->count + i];
}

static posdiv_status add_curl(pd_inquiry *job, const double *points, double *field) {
  const posdiv_mesh *const mesh = job->part->mesh;
  const size_t count = job->count;
  for (size_t n = 0; n < STENCIL * (size_t)mesh->dimension; ++n) {
    const size_t d = n / STENCIL;
    const double *const width = job->cell_width + d * count;
    memcpy(job->near, points, 3 * count * sizeof *points);
    for (size_t i = 0; i < count; ++i)
      job->near[d * count + i] += OFFSET[n % STENCIL] * STEP * width[i];
    PD_TRY(ask(job, job->stated->potential, 3, job->near, job->potential));
    for (size_t i = 0; i < count; ++i) {
      const double length = STEP * width[i] * pd_unit_length(mesh, (int)d, points + i, count);
      add_to_curl(job, d, (d + 1) % 3, i, SLOPE[n % STENCIL] / length, field);
      add_to_curl(job, d, (d + 2) % 3, i, SLOPE[n % STENCIL] / length, field);
    }
  }
  if (mesh->coordinates != POSDIV_CARTESIAN)
    PD_TRY(ask(job, job->stated->potential, 3, points, job->potential));
  for (int d = 0; d < mesh->dimension; ++d)
    for (int e = d + 1; e < 3; ++e)
      for (size_t i = 0; i < count && pd_bends(mesh->coordinates, d, e); ++i)
        add_to_curl(job, (size_t)d, (size_t)e, i, pd_curvature_at(d, points + i, count), field);
  return POSDIV_OK;
}

posdiv_status pd_ask_stated_gas(pd_inquiry *job, const double *points, double *gas) {
  const posdiv_mesh *const mesh = job->part->mesh;
  memcpy(job->near, points, 3 * job->count * sizeof *points);
  for (size_t i = 0; i < (size_t)mesh->dimension * job->count; ++i)
    job->near[i] = pd_mesh_clamp(mesh, (int)(i / job->count), points[i]);
  PD_TRY(ask(job, job->stated->primitives, (size_t)job->part->layout.variables, job->near, gas));
  pd_impose_isothermal(&job->part->gas, job->count, gas, gas + PD_ENERGY * job->count);
  return job->stated->potential == NULL ? POSDIV_OK
                                        : add_curl(job, points, gas + PD_FIELD * job->count);
}

/* The part of (B . grad) B that comes of the unit vectors turning. */
static void find_hoop_stress(pd_inquiry *job) {
  const posdiv_mesh *const mesh = job->part->mesh;
  const size_t count = job->count;
  memset(job->tension, 0, sizeof job->tension);
  for (int d = 0; d < mesh->dimension; ++d) {
    for (int e = d + 1; e < 3; ++e) {
      const double *const along = job->gas + (size_t)(PD_FIELD + d) * count;
      const double *const around = job->gas + (size_t)(PD_FIELD + e) * count;
      for (size_t i = 0; i < count && pd_bends(mesh->coordinates, d, e); ++i) {
        const double turning = pd_curvature_at(d, job->points + i, count) * around[i];
        job->tension[(size_t)d * count + i] -= turning * around[i];
        job->tension[(size_t)e * count + i] += turning * along[i];
      }
    }
  }
}

/* By differences along the field. */
posdiv_status pd_find_tension(pd_inquiry *job) {
  const posdiv_mesh *const mesh = job->part->mesh;
  const size_t count = job->count;
  const double *const field = job->gas + PD_FIELD * count;
  double direction[3 * PD_INQUIRY_POINTS] = {0}; /* the field, in units of the coordinates */
  double rate[PD_INQUIRY_POINTS] = {
      0}; /* steps for a unit of the distance over the field's strength */
  bool any = false;
  for (size_t n = 0; n < (size_t)mesh->dimension * count; ++n) {
    direction[n] =
        field[n] / pd_unit_length(mesh, (int)(n / count), job->points + n % count, count);
    rate[n % count] += fabs(direction[n]) / (STEP * job->cell_width[n]);
    any = any || direction[n] != 0;
  }
  find_hoop_stress(job);
  for (int j = 0; j < STENCIL && any; ++j) {
    memcpy(job->along, job->points, 3 * count * sizeof(double));
    for (size_t first = 0; first < (size_t)mesh->dimension * count; first += count)
      for (size_t i = 0; i < count; ++i)
        job->along[first + i] += rate[i] > 0 ? OFFSET[j] * direction[first + i] / rate[i] : 0;
    PD_TRY(pd_ask_stated_gas(job, job->along, job->gas_along));
    const double *const further = job->gas_along + PD_FIELD * count;
    for (size_t first = 0; first < 3 * count; first += count)
      for (size_t i = 0; i < count; ++i)
        job->tension[first + i] += SLOPE[j] * rate[i] * (further[first + i] - field[first + i]);
  }
  return POSDIV_OK;
}
