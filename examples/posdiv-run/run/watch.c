#include "run/watch.h"

#include "base/failure.h"
#include "base/heap.h"
#include "base/parallel.h"
#include "base/warnings.h"

#include <math.h>
#include <stdlib.h>

static const double TWO_PI = 6.283185307179586;

/* Splitting damps a wave 1 % too fast where the diffusivity times the step and the squared
 * wavenumber is this. Waves of fewer cells than the second have larger errors of their own. */
static const double SPLITTABLE = 0.35;
static const double SHORTEST_WAVE = 16;

/* A clump has formed if it is this many times as dense as any gas at the start. It is unresolved if
 * a Jeans length has fewer cells than the next, and it thins by the last within two cells along
 * every axis. */
static const double GROWN = 2;
static const double JEANS_CELLS = 8;
static const double SHARP = 4;

/* A clump takes more steps than this to fall in and bounce. */
enum { STEPS_BETWEEN_LOOKS = 4 };

static double finest_width(const mesh_options *mesh) {
  double finest = INFINITY;
  for (int d = 0; d < mesh->dimension; d++) {
    const bool is_angle = mesh->coordinates == POSDIV_SPHERICAL
                              ? d > 0
                              : mesh->coordinates == POSDIV_CYLINDRICAL && d == 1;
    for (int i = 0; i < mesh->cells[d]; i++)
      finest = fmin(finest, (mesh_coordinate(mesh, d, i + 1) - mesh_coordinate(mesh, d, i)) *
                                (is_angle ? mesh->lower[0] : 1));
  }
  return finest;
}

static void watch_diffusion(watch *guard) {
  const double *const given = guard->task->diffusivities;
  const double of_heat = (guard->task->gamma - 1) * (given[POSDIV_DIFFUSIVITY_CONDUCTION] +
                                                     given[POSDIV_DIFFUSIVITY_PARALLEL_CONDUCTION]);
  const double largest = fmax(fmax(4 * given[POSDIV_DIFFUSIVITY_VISCOSITY] / 3, of_heat),
                              given[POSDIV_DIFFUSIVITY_RESISTIVITY]);
  if (guard->warned_of_diffusion || largest == 0)
    return;
  const double step = simulation_measure(guard->sim, POSDIV_LAST_STEP);
  const double cells =
      TWO_PI * sqrt(largest * step / SPLITTABLE) / finest_width(&guard->task->mesh);
  guard->warned_of_diffusion = cells > SHORTEST_WAVE;
  if (guard->warned_of_diffusion)
    warnings_add("[diffusion] is much faster than the step of %.3g, so waves of under %.0f of the "
                 "finest cells are damped too fast; what only diffuses is right. If those waves "
                 "matter, lower scheme.cfl and scheme.theta by one factor",
                 step, cells);
}

typedef struct block {
  int cells[3];
  size_t count;
  double *density;
  double *pressure;
} block;

/* At a block's edge the side that it holds stands for both. */
static bool is_sharp_peak(const block *own, size_t index, int axis) {
  const size_t stride = (size_t)(axis > 0 ? own->cells[0] : 1) * (axis > 1 ? own->cells[1] : 1);
  const size_t place = index / stride % (size_t)own->cells[axis];
  double around = place >= 2 ? own->density[index - 2 * stride] : 0;
  if (place + 2 < (size_t)own->cells[axis])
    around = fmax(around, own->density[index + 2 * stride]);
  return around > 0 && own->density[index] > SHARP * around;
}

static bool has_unresolved_clump(const watch *guard, const block *own) {
  const problem *const task = guard->task;
  const double gamma = task->sound_speed > 0 ? 1 : task->gamma;
  for (size_t i = 0; i < own->count; i++) {
    if (own->density[i] < GROWN * guard->first_peak)
      continue;
    const double jeans =
        TWO_PI * sqrt(gamma * own->pressure[i] / task->four_pi_g) / own->density[i];
    bool unresolved = true;
    for (int d = 0; d < task->mesh.dimension; d++)
      unresolved = unresolved && jeans < JEANS_CELLS * mesh_spacing(&task->mesh, d) &&
                   is_sharp_peak(own, i, d);
    if (unresolved)
      return true;
  }
  return false;
}

static void look_for_clumps(watch *guard, const block *own) {
  if (guard->first_peak == 0) {
    for (size_t i = 0; i < own->count; i++)
      guard->first_peak = fmax(guard->first_peak, own->density[i]);
    guard->first_peak = parallel_largest(guard->first_peak);
  }
  guard->warned_of_clump = parallel_any(has_unresolved_clump(guard, own));
  if (guard->warned_of_clump)
    warnings_add("[gravity]: by t = %.4g gas has collapsed to a clump that the mesh does not "
                 "resolve; from then on its energy is wrong, so use more cells or warmer gas",
                 simulation_time(guard->sim));
}

static bool watch_clumps(watch *guard) {
  block own = {.cells = {1, 1, 1}, .count = 1};
  (void)posdiv_mesh_get_block(guard->sim->mesh, NULL, own.cells);
  for (int d = 0; d < guard->task->mesh.dimension; d++)
    own.count *= (size_t)own.cells[d];
  own.density = allocate(2 * own.count, sizeof(double));
  own.pressure = own.density + own.count;
  double *const arrays[MOST_VARIABLES] = {
      [POSDIV_DENSITY] = own.density, [POSDIV_PRESSURE] = own.pressure};
  const bool ok = parallel_all(succeeded(
      posdiv_state_export(guard->sim->state, POSDIV_PRIMITIVE, arrays, NULL, NULL, NULL), NULL));
  if (ok)
    look_for_clumps(guard, &own);
  free(own.density);
  return ok;
}

bool watch_step(watch *guard, double step) {
  const bool due = guard->first_peak == 0 || fmod(step, STEPS_BETWEEN_LOOKS) == 0;
  watch_diffusion(guard);
  if (guard->task->four_pi_g > 0 && !guard->warned_of_clump && due && !watch_clumps(guard))
    return false;
  warnings_print();
  return true;
}
