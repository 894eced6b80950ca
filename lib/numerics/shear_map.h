/* What the polynomial of a cell gives to the cells that it slides into along y, when the distance
 * is linear in x. The integrals are exact, so a field without divergence gives moments without any.
 */
#ifndef PD_NUMERICS_SHEAR_MAP_H
#define PD_NUMERICS_SHEAR_MAP_H

#include "numerics/quadrature.h"

#include "numerics/modes.h"

enum { PD_PIECES = 3, PD_PLANE_MODES = PD_MODE_COUNT(2, PD_MAX_DEGREE + 1) };

/* Modes in x and y are in the order of their total degree, so that those up to any come first. */
PD_INLINE int pd_plane_mode(int mx, int my) {
  return (mx + my) * (mx + my + 1) / 2 + my;
}

/* Targets have the degree k, and sources k + 1. */
typedef struct {
  int degree;
  double node[PD_MAX_POINTS];
  double weight[PD_MAX_POINTS];
  int first; /* piece p lands first + p cells further on */
  int pieces;
  double share[PD_PIECES];                                   /* of the cell's area */
  double mean[PD_PIECES][PD_PLANE_MODES];                    /* of each mode over a piece */
  double cell[PD_PIECES][PD_PLANE_MODES][PD_PLANE_MODES];    /* [target mode][source mode] */
  double face[PD_PIECES][PD_MAX_DEGREE + 1][PD_PLANE_MODES]; /* the target's lower y face */
} pd_shear_map;

void pd_shear_map_start(int degree, pd_shear_map *map);

/* The cell's centre moves by `distance` cells, and its upper x face by `slope` more. The slope's
 * size must be below 1/2. */
void pd_shear_map_build(double distance, double slope, pd_shear_map *map);

#endif
