/* Where imported means are smooth, modes up to degree 2 from five cells along each axis take the
 * place of the limited slopes. `scratch` is a state of degree 2. The results do not depend on the
 * partition. All are collective. */
#ifndef PD_EXCHANGE_SMOOTH_H
#define PD_EXCHANGE_SMOOTH_H

#include "state/state.h"

/* What an import notes of a cell, in means of the scratch state that are free by then: the energy
 * in its variation of field and velocity, its total, and whether its field keeps limited slopes. */
typedef enum {
  PD_NOTE_VARIATION = PD_DENSITY,
  PD_NOTE_TOTAL = PD_MOMENTUM,
  PD_NOTE_ROUGH = PD_ENERGY
} pd_note;

static inline double *pd_cell_note(const posdiv_state *scratch, const int *slot, pd_note note) {
  return pd_state_at(scratch, PD_PRIMAL, slot,
                     pd_fluid_at(scratch->layout.dimension, scratch->layout.degree, (int)note));
}

/* Of the faces, the density, the momentum and the field across the mesh's directions. The
 * momentum's slopes come in the frame of their cell, and leave in that of the mesh. It notes the
 * rough cells. */
void pd_smooth_flow_and_field(const posdiv_state *draft, posdiv_state *scratch);

/* Of the heat, which the draft holds in place of its energy. */
void pd_smooth_heat(const posdiv_state *draft, posdiv_state *scratch);

#endif
