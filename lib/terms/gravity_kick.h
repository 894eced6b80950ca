/* What an acceleration, given in modes, does to a grid's momentum and energy in some time. */
#ifndef PD_TERMS_GRAVITY_KICK_H
#define PD_TERMS_GRAVITY_KICK_H

#include "numerics/mode_products.h"
#include "terms/gravity_packs.h"

typedef struct {
  const pd_mode_products *products;
  const pd_pack *acceleration; /* of each pack, as [axis][mode] */
  const double *drift;         /* a uniform acceleration to take off it, by axis */
  double length;
  posdiv_state *state;
} pd_gravity_kick;

/* In place. The averages stay admissible, however long the time. */
void pd_gravity_kick_grid(const pd_gravity_team *team, const pd_gravity_grid *grid,
                          const pd_gravity_kick *kick);

#endif
