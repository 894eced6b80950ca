/* A source cell, made ready to be cut into pieces whose averages are all admissible. The averages
 * of the targets, which are weighted means of those, then are too. */
#ifndef PD_EXCHANGE_SPLIT_CELL_H
#define PD_EXCHANGE_SPLIT_CELL_H

#include "exchange/pieces.h"

typedef struct {
  pd_cell cell; /* in the frame of its average, and without magnetic energy */
  double velocity[3];
  double heat;       /* the mean of the pieces' internal energies */
  double heat_scale; /* of their differences from that */
} pd_split_cell;

/* split->cell comes with the source's polynomials, whose energy lacks its magnetic part. `internal`
 * is the internal energy of the source's averages. */
void pd_split_cell_prepare(const pd_pieces *pieces, const pd_box *own, double internal,
                           pd_split_cell *split);

/* The polynomials on one piece. Their energy still lacks its magnetic part. */
void pd_split_cell_piece(const pd_pieces *pieces, const pd_split_cell *split, const int *piece,
                         pd_cell *cell);

#endif
