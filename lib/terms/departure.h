/* One cell's departure from an equilibrium. The scheme moves an equilibrium by its truncation
 * error. Balancing a cell keeps only what the scheme did to it beyond that. */
#ifndef PD_TERMS_DEPARTURE_H
#define PD_TERMS_DEPARTURE_H

#include "state/state.h"

/* The pointers are at one slot's first coefficient. */
typedef struct {
  const pd_layout *layout;
  const pd_gas *gas;
  double *cell;
  const double *rest;  /* the equilibrium */
  const double *moved; /* what the scheme makes of that */
  double scale;        /* the share of that change which the cell has had */
} pd_departure;

/* The same three as states, or as parts of them. */
typedef struct {
  const posdiv_state *state;
  const posdiv_state *rest;
  const posdiv_state *moved;
  double scale;
  pd_grid grid;
} pd_departures;

pd_departures pd_departures_of_part(const pd_departures *whole, int block);

static inline pd_departure pd_departure_at(const pd_departures *part, const int *slot) {
  const ptrdiff_t offset = pd_offset(&part->state->layout, slot);
  return (pd_departure){&part->state->layout,
                        &part->rest->gas,
                        part->state->data[part->grid] + offset,
                        part->rest->data[part->grid] + offset,
                        part->moved->data[part->grid] + offset,
                        part->scale};
}

/* 1 if the balanced cell would be near the equilibrium, and so admissible, falling to 0 further
 * off. There the equilibrium's truncation error is not the cell's. */
double pd_nearness(const pd_departure *at);

/* Moves density, momentum and energy that share of the way to their balanced values, and lets the
 * scalars follow at the cell's fractions. An admissible average stays so, once the field has
 * followed. */
void pd_balance_gas(const pd_departure *at, double nearness);

/* The field is always balanced in full, which keeps it divergence-free. */
void pd_balance_field(const pd_departure *at);

/* Adds to a cell's mean density, at its velocity, fractions and internal energy. */
void pd_add_mass(const pd_layout *layout, double mass, double *cell);

/* Calls `visit` for every slot of a box, in the order of memory, from several threads. */
void pd_visit_slots(const pd_layout *layout, const pd_box *box,
                    void (*visit)(const void *context, const int *slot), const void *context);

#endif
