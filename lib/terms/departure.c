#include "terms/departure.h"

#include <math.h>

/* A cell is near while its density and heat are within the first of these shares of the
 * equilibrium's, and far beyond the second. */
static const double NEAR = 0.1;
static const double FAR = 0.2;

pd_departures pd_departures_of_part(const pd_departures *whole, int block) {
  return (pd_departures){pd_part(whole->state, block), pd_part(whole->rest, block),
                         pd_part(whole->moved, block), whole->scale, whole->grid};
}

/* The difference comes first, so that a cell which was the equilibrium is so again to the bit. */
static inline double balanced(const pd_departure *at, ptrdiff_t i) {
  const double moved =
      at->scale == 1 ? at->moved[i] : at->rest[i] + at->scale * (at->moved[i] - at->rest[i]);
  return at->rest[i] + (at->cell[i] - moved);
}

static inline ptrdiff_t average_at(const pd_layout *layout, int variable) {
  return (ptrdiff_t)pd_average_at(layout->dimension, layout->degree, variable) * layout->lanes;
}

static inline ptrdiff_t run_of(const pd_layout *layout) {
  return (ptrdiff_t)pd_mode_count(layout->dimension, layout->degree) * layout->lanes;
}

double pd_nearness(const pd_departure *at) {
  const pd_layout *const layout = at->layout;
  const ptrdiff_t run = run_of(layout);
  double distance = 0;
  for (ptrdiff_t m = 0; m < run; m += layout->lanes)
    distance += fabs(balanced(at, m) - at->rest[m]);
  distance /= at->rest[0];
  if (!pd_is_isothermal(at->gas)) {
    double mean[PD_VARIABLES];
    double rest[PD_VARIABLES];
    for (int v = 0; v < PD_VARIABLES; ++v) {
      const ptrdiff_t i = average_at(layout, v);
      mean[v] = v == PD_DENSITY ? at->cell[0] : balanced(at, i);
      rest[v] = at->rest[i];
    }
    const double heat = fabs(pd_internal_energy(mean, 1) / pd_internal_energy(rest, 1) - 1);
    distance = heat <= distance ? distance : heat;
  }
  return distance <= NEAR ? 1 : distance < FAR ? (FAR - distance) / (FAR - NEAR) : 0;
}

static void carry_scalars(const pd_layout *layout, ptrdiff_t mode, double change, double density,
                          double *cell) {
  for (int v = PD_VARIABLES; v < layout->variables; ++v) {
    double *const amount = cell + average_at(layout, v);
    amount[mode] += amount[0] / density * change;
  }
}

static double gain_of_field_energy(const pd_departure *at) {
  double gain = 0;
  for (int v = PD_FIELD; v < PD_ENERGY; ++v) {
    const ptrdiff_t i = average_at(at->layout, v);
    const double field = balanced(at, i);
    gain += 0.5 * (field - at->cell[i]) * (field + at->cell[i]);
  }
  return gain;
}

static inline void approach(double goal, double share, double *value) {
  *value = share == 1 ? goal : *value + share * (goal - *value);
}

/* Density that is added or taken moves with the cell, so a wind along the layers is steady too. */
void pd_balance_gas(const pd_departure *at, double nearness) {
  const pd_layout *const layout = at->layout;
  const ptrdiff_t run = run_of(layout);
  const ptrdiff_t energy = average_at(layout, PD_ENERGY);
  const bool heated = !pd_is_isothermal(at->gas);
  double *const cell = at->cell;
  const double density = cell[0];
  double velocity[3];
  double kinetic = 0;
  for (int c = 0; c < 3; ++c) {
    velocity[c] = balanced(at, (PD_MOMENTUM + c) * run) / density;
    kinetic += 0.5 * velocity[c] * velocity[c];
  }
  const double gain = heated && nearness < 1 ? (1 - nearness) * gain_of_field_energy(at) : 0;
  /* The means come last, as the scalars' modes need them. */
  for (ptrdiff_t m = run - layout->lanes; m >= 0 && nearness > 0; m -= layout->lanes) {
    const double goal = balanced(at, m);
    const double change = goal - cell[m];
    for (int c = 0; c < 3; ++c) {
      const ptrdiff_t i = (PD_MOMENTUM + c) * run + m;
      approach(balanced(at, i) + velocity[c] * change, nearness, cell + i);
    }
    if (heated)
      approach(balanced(at, energy + m) + kinetic * change, nearness, cell + energy + m);
    carry_scalars(layout, m, nearness * change, density, cell);
    approach(goal, nearness, cell + m);
  }
  cell[energy] += gain;
}

void pd_balance_field(const pd_departure *at) {
  const pd_layout *const layout = at->layout;
  const ptrdiff_t run = run_of(layout);
  const ptrdiff_t energy = average_at(layout, PD_ENERGY);
  const ptrdiff_t end =
      (ptrdiff_t)pd_fluid_at(layout->dimension, layout->degree, PD_VARIABLES) * layout->lanes;
  for (ptrdiff_t i = PD_FIELD * run; i < energy; i += layout->lanes)
    at->cell[i] = balanced(at, i);
  for (ptrdiff_t i = energy + run; i < end; i += layout->lanes)
    at->cell[i] = balanced(at, i);
}

void pd_add_mass(const pd_layout *layout, double mass, double *cell) {
  const double density = cell[0];
  for (int v = PD_MOMENTUM; v < PD_FIELD; ++v) {
    double *const momentum = cell + average_at(layout, v);
    const double velocity = *momentum / density;
    cell[average_at(layout, PD_ENERGY)] += 0.5 * mass * velocity * velocity;
    *momentum += mass * velocity;
  }
  carry_scalars(layout, 0, mass, density, cell);
  cell[0] += mass;
}

typedef struct {
  const pd_layout *layout;
  const pd_box *box;
  void (*visit)(const void *context, const int *slot);
  const void *context;
} slot_visit;

static void visit_lanes(const void *context, const int *place) {
  const slot_visit *const job = context;
  const int last = pd_dimension(job->layout) - 1;
  int slot[3] = {place[0], place[1], place[2]};
  for (int lane = 0; lane < job->layout->lanes; ++lane) {
    slot[last] = place[last] * job->layout->lanes + lane;
    if (slot[last] >= job->box->begin[last] && slot[last] < job->box->end[last])
      job->visit(job->context, slot);
  }
}

void pd_visit_slots(const pd_layout *layout, const pd_box *box,
                    void (*visit)(const void *context, const int *slot), const void *context) {
  const int last = pd_dimension(layout) - 1;
  pd_box strips = *box;
  strips.begin[last] = 0;
  strips.end[last] = layout->strips;
  pd_visit_box(layout->mesh, &strips, visit_lanes, &(slot_visit){layout, box, visit, context});
}
