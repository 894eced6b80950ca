/* The ghosts beyond shearing sides: the cells of the opposite side, slid along y and boosted.
 * Without rings nothing slides, and the halos are those of periodic sides. A failure is left to the
 * next pd_comm_agree. */
#ifndef PD_STATE_SHEARING_H
#define PD_STATE_SHEARING_H

#include "block/ring.h"
#include "mesh/rotation.h"
#include "state/state.h"

/* Views of degree 0 hold no gas, and get plain periodic halos. */
static inline bool pd_at_sliding_side(const pd_layout *layout, int axis, int side) {
  return axis == 0 && layout->degree > 0 && pd_mesh_has_rings(layout->mesh) &&
         layout->at_boundary[axis][side];
}

/* As pd_halo_unpack, and as pd_halo_join for the blocks on the upper and the lower side. A ghost's
 * inner face is the block's own, and stays. */
void pd_slide_message(const posdiv_state *state, pd_block_grid to, int side, double *buffer);
void pd_slide_across(const posdiv_state *state, pd_block_grid upper, pd_block_grid lower);

/* Adds the jump of the shear flow, if the state has that, to a block's ghosts along x. */
void pd_boost_ghosts(const posdiv_state *state, pd_block_grid block);

/* Calls `work` on each thread, with a slider and that thread's share of `count` tasks. */
typedef void pd_slide_work(const void *context, pd_slider *slider, int begin, int end);
posdiv_status pd_share_slides(const posdiv_state *state, const pd_slide_setup *setup, int count,
                              pd_slide_work *work, const void *context);

#endif
