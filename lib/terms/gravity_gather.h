/* From the potential's splines to the cells' modes of it, or of the acceleration. These are exact
 * projections, taken along one level after another. */
#ifndef PD_TERMS_GRAVITY_GATHER_H
#define PD_TERMS_GRAVITY_GATHER_H

#include "terms/gravity_packs.h"

enum { PD_GRAVITY_OUTPUTS = 3 * PD_MODE_COUNT(3, PD_MAX_DEGREE_3D) };

/* Each output is a row of weights, applied to one output of the level before. */
typedef struct {
  int outputs;
  unsigned char source[PD_GRAVITY_OUTPUTS];
  unsigned char row[PD_GRAVITY_OUTPUTS];
  double weights[2 * (PD_MAX_DEGREE + 1)][PD_MAX_SPLINES];
} pd_gravity_pass;

typedef struct {
  pd_gravity_pass pass[3];
} pd_gravity_gather;

/* Plans for the acceleration, as [axis][mode], or else for the potential. */
void pd_gravity_gather_build(const pd_gravity_lattice *lattice, bool acceleration,
                             pd_gravity_team *team, pd_gravity_gather *gather);

/* Writes the outputs of each pack. */
void pd_gravity_gather_modes(const pd_gravity_lattice *lattice, const pd_gravity_team *team,
                             const pd_gravity_gather *gather, const pd_region *potential,
                             pd_grid grid, pd_pack *packs);

#endif
