/* What a change of velocity, given in modes, does to a pair of cells. It is a multiple of a
 * pattern, less a uniform drift. Its mean in a cell is an exact boost, which leaves the heat. */
#ifndef PD_TERMS_PUSH_H
#define PD_TERMS_PUSH_H

#include "block/layout.h"
#include "numerics/mode_products.h"
#include "numerics/pair.h"

/* Cell means, for the pattern a: of rho, m, rho a, m . a and rho a . a. */
enum { PD_PUSH_MASS, PD_PUSH_MOMENTUM, PD_PUSH_FORCE = 4, PD_PUSH_WORK = 7, PD_PUSH_INERTIA };
enum { PD_PUSH_MEANS = PD_PUSH_INERTIA + 1 };

typedef struct {
  const pd_mode_products *products;
  int components; /* of the pattern: 2 or 3 */
  ptrdiff_t lanes;
  ptrdiff_t energy_at; /* from the bundle, in doubles */
  ptrdiff_t field_at[3];

  double *bundle; /* of the first cell, in an even lane */
  pd_pair_mask used;
  pd_pair pattern[PD_MAX_MODES][3];
} pd_push;

/* Sets what all cells of a block share. The caller sets the last three members. */
void pd_push_prepare(const pd_layout *layout, const pd_mode_products *products, int components,
                     pd_push *push);

/* Adds the used cells' means to the sums. */
void pd_push_measure(const pd_push *push, pd_pair_sum *sums);

/* Changes the velocity by strength (pattern - drift). */
void pd_push_apply(const pd_push *push, double strength, const double *drift);

#endif
