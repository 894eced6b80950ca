/* What diffusion sees beyond outflows and inflows. The halos have served the other sides. */
#ifndef PD_TERMS_DIFFUSION_SIDES_H
#define PD_TERMS_DIFFUSION_SIDES_H

#include "terms/diffusion_passes.h"

/* Fills the ghosts' values. An inflow lowers the report's least temperature, and widens this rank's
 * range of the scalar. A failure is left to the next pd_comm_agree. */
void pd_fill_diffusion_sides(const pd_diffusing *work, pd_report *report);

/* Fills the ghosts' shares. Nothing beyond an open side runs short. Collective. */
void pd_fill_share_ghosts(const pd_diffusing *work);

#endif
