/* Random states with admissible averages, a divergence-free field and nothing else to commend
 * them: their polynomials are rough in every mode, and need not be admissible at any point. */
#ifndef TEST_ROUGH_STATE_H
#define TEST_ROUGH_STATE_H

#include "support/random.h"
#include "support/reference.h"

typedef struct {
  double beta;      /* typical ratio of the gas pressure to the magnetic one */
  double mach;      /* of the flow that all cells share */
  double contrast;  /* the averages of density and pressure span this ratio */
  double shear;     /* how far velocity and field vary between cells, relative to their size */
  double roughness; /* the largest modes of a cell, relative to its averages */
} rough_recipe;

void rough_fill(const rough_recipe *recipe, gsl_rng *random, ref_state *state);

#endif
