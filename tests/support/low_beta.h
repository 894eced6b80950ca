/* Flows whose heat is a tiny part of their energy, on the unit square. Any failure fails the test.
 */
#ifndef TEST_LOW_BETA_H
#define TEST_LOW_BETA_H

#include "support/scene.h"

/* A periodic force-free field with the uniform pressure FORCE_FREE_PRESSURE, in which nothing
 * moves. */
#define FORCE_FREE_PRESSURE 5e-5
staged stage_force_free(int cells, int degree);

/* The paper's blasts (i) and (ii), between outflows. */
staged stage_blast(int cells, int degree, bool second);

/* The least and the largest of a quantity's cell averages, on one process. */
void range_of(const staged *run, posdiv_quantity quantity, double *least, double *most);

#endif
