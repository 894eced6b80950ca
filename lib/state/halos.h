/* Fills a state's ghosts that copy other cells: across blocks and ranks, periodic sides, walls and
 * mirrors. Axes are filled in order, each over the ghosts of those before it, so that the corners
 * agree. Outflow sides are left alone. A failure is left to the next pd_comm_agree. */
#ifndef PD_STATE_HALOS_H
#define PD_STATE_HALOS_H

#include "state/state.h"

/* Makes room for the state's messages, so that no exchange runs out of memory. */
posdiv_status pd_reserve_halos(const posdiv_state *state);

/* Whether this rank has a message along an axis. */
bool pd_has_messages(const posdiv_mesh *mesh, int axis);

/* Work that needs no ghosts may run between the two. Collective. */
void pd_begin_halos(const posdiv_state *state, pd_grid grid, int axis);
void pd_finish_halos(const posdiv_state *state, pd_grid grid, int axis);

/* Both, for every axis. */
void pd_fill_halos(const posdiv_state *state, pd_grid grid);

#endif
