/* Adds to a cell's velocity one that is linear in x. The products are cut off at the degree in such
 * a way that the opposite boost undoes them. */
#ifndef PD_BLOCK_BOOST_H
#define PD_BLOCK_BOOST_H

#include "block/layout.h"

typedef struct {
  const pd_layout *layout;
  int component;
  bool isothermal;
  int modes;
  /* Mode m of x times a polynomial takes the modes one below and above along x. */
  int neighbour[PD_MAX_MODES][2];
  double weight[PD_MAX_MODES][2];
} pd_boost;

void pd_boost_prepare(const pd_layout *layout, const pd_gas *gas, int component, pd_boost *boost);

/* `speed` is that at the centre, and the upper x face has `slope` more. If the average would have
 * no internal energy left, the cell's variation is scaled down first. */
void pd_boost_cell(const pd_boost *boost, double speed, double slope, double *bundle);

#endif
