#include "terms/rotation.h"

#include "mesh/geometry.h"
#include "mesh/rotation.h"

#include <math.h>

/* In radians. At this step third-order stages take 3e-5 of an epicycle's amplitude in an orbit. */
static const double LONGEST_TURN = 0.05;

/* The cells by which a step may move one x face of a cell past the other, in two slides. */
static const double MOST_SKEW = 1.8;

/* Component i of the acceleration, along x or the azimuth, is outward[i] times that coordinate
 * plus turning[i] times the velocity's other component. */
typedef struct {
  int axis[2];
  double outward[2];
  double turning[2];
} frame_force;

/* Between shearing sides, sources see the velocity less the shear flow, which has no tidal force.
 */
static frame_force force_of(const posdiv_mesh *mesh) {
  const pd_rotation *const frame = &mesh->rotation;
  const double omega = frame->omega;
  frame_force force = {{0, frame->azimuth}, {0, 0}, {2 * omega, -2 * omega}};
  if (pd_mesh_shearing(mesh, 0))
    force.turning[1] -= pd_shear_rate(mesh);
  else if (frame->box)
    force.outward[0] = 2 * frame->shear * omega * omega;
  else if (!pd_mesh_periodic(mesh, 0))
    force.outward[0] = force.outward[1] = omega * omega;
  return force;
}

/* All three components in curvilinear coordinates. Entries lie `stride` apart. */
static void add_curved(const posdiv_mesh *mesh, size_t stride, const double *point,
                       const double *velocity, double *acceleration) {
  const double omega = mesh->rotation.omega;
  const size_t around = (size_t)pd_azimuth(mesh) * stride;
  const bool polar = mesh->coordinates == POSDIV_SPHERICAL && mesh->dimension > 1;
  const double outwards[2] = {polar ? sin(point[stride]) : 1, polar ? cos(point[stride]) : 0};
  const double push = omega * (omega * point[0] * outwards[0] + 2 * velocity[around]);
  acceleration[0] += push * outwards[0];
  acceleration[stride] += push * outwards[1];
  acceleration[around] -= 2 * omega * (velocity[0] * outwards[0] + velocity[stride] * outwards[1]);
}

double pd_frame_acceleration(const posdiv_mesh *frame, int c, const double *point,
                             const double *velocity) {
  if (frame->coordinates != POSDIV_CARTESIAN) {
    double acceleration[3] = {0, 0, 0};
    add_curved(frame, 1, point, velocity, acceleration);
    return acceleration[c];
  }
  const frame_force force = force_of(frame);
  const int i = c != 0;
  return c != force.axis[i]
             ? 0
             : force.outward[i] * point[c] + force.turning[i] * velocity[force.axis[1 - i]];
}

void pd_add_frame_rates(const pd_source_batch *batch, const double *gas, double *rates) {
  const posdiv_mesh *const mesh = batch->sources->frame;
  const frame_force force = force_of(mesh);
  const size_t count = batch->count;
  if (mesh->coordinates != POSDIV_CARTESIAN) {
    for (size_t n = 0; n < count; ++n)
      add_curved(mesh, count, batch->points + n, gas + PD_MOMENTUM * count + n,
                 rates + PD_MOMENTUM * count + n);
    return;
  }
  for (int i = 0; i < 2; ++i) {
    const double *const place = batch->points + (size_t)force.axis[i] * count;
    const double *const other = gas + (size_t)(PD_MOMENTUM + force.axis[1 - i]) * count;
    double *const rate = rates + (size_t)(PD_MOMENTUM + force.axis[i]) * count;
#pragma omp simd
    for (size_t n = 0; n < count; ++n)
      rate[n] += force.outward[i] * place[n] + force.turning[i] * other[n];
  }
  /* Where rings slide, that winds the field up. */
  if (!pd_mesh_shearing(mesh, 0) || pd_mesh_has_rings(mesh))
    return;
  const double shear = pd_shear_rate(mesh);
  double *const winding = rates + (size_t)(PD_FIELD + force.axis[1]) * count;
#pragma omp simd
  for (size_t n = 0; n < count; ++n)
    winding[n] += shear * gas[PD_FIELD * count + n];
}

void pd_add_shear_flow(const pd_source_batch *batch, double *gas) {
  const posdiv_mesh *const mesh = batch->sources->comoving;
  double *const velocity = gas + (size_t)(PD_MOMENTUM + mesh->rotation.azimuth) * batch->count;
  for (size_t n = 0; n < batch->count; ++n)
    velocity[n] += pd_shear_rate(mesh) * batch->points[n];
}

double pd_longest_rotating_step(const posdiv_mesh *mesh) {
  const pd_rotation *const frame = &mesh->rotation;
  if (frame->omega == 0)
    return INFINITY;
  const double epicyclic = sqrt(2 * fabs(2 - frame->shear));
  const double longest =
      LONGEST_TURN / (fabs(frame->omega) * fmax(epicyclic, fmax(1, 0.5 * fabs(frame->shear))));
  const double skewing = fabs(pd_shear_rate(mesh)) * mesh->aspect[0][1];
  return pd_mesh_has_rings(mesh) && skewing * longest > MOST_SKEW ? MOST_SKEW / skewing : longest;
}

void pd_remove_shear_flow(const pd_source_batch *batch, double *rates) {
  const posdiv_mesh *const mesh = batch->sources->comoving;
  const size_t count = batch->count;
  double *const force = rates + (size_t)(PD_MOMENTUM + mesh->rotation.azimuth) * count;
  for (size_t n = 0; n < count; ++n) {
    const double flow = pd_shear_rate(mesh) * batch->points[n];
    rates[PD_ENERGY * count + n] -= flow * (force[n] - 0.5 * flow * rates[n]);
    force[n] -= flow * rates[n];
  }
  for (size_t v = 0; v < PD_VARIABLES; ++v) {
    bool changed = false;
    for (size_t n = 0; n < count && !changed; ++n)
      changed = rates[v * count + n] != 0;
    if (changed) {
#pragma omp atomic write
      batch->sources->fed[v] = 1;
    }
  }
}

void pd_slide_points(const pd_job *job, const pd_node_batch *batch, size_t count, double *points) {
  const posdiv_mesh *const mesh = job->mesh;
  const double offset = ((const pd_sources *)job->sources)->offset * mesh->spacing[1];
  const int cell = job->layout->first[0] + batch->slot[0] - 1;
  if (offset == 0 || (cell > 0 && cell < mesh->cells[0]))
    return;
  const double length = mesh->upper[1] - mesh->lower[1];
  for (size_t i = 0; i < count; ++i) {
    const int j = (int)(i / (count / (size_t)batch->line)) - batch->line / 2;
    const double node = j < 0 ? -job->rule->node[-j] : job->rule->node[j];
    const double x = pd_mesh_coordinate(mesh, 0, cell, 0.5 * (node - (batch->grid == PD_DUAL)));
    const double boxes = round((x - points[i]) / (mesh->upper[0] - mesh->lower[0]));
    const double y = points[count + i] - boxes * offset;
    if (boxes != 0)
      points[count + i] = pd_mesh_clamp(mesh, 1, y - length * floor((y - mesh->lower[1]) / length));
  }
}
