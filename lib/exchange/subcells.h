/* Averages of quantities over equal parts of the primal cells. */
#ifndef PD_EXCHANGE_SUBCELLS_H
#define PD_EXCHANGE_SUBCELLS_H

#include <posdiv/exchange.h>

#include "exchange/arrays.h"
#include "exchange/curl.h"
#include "exchange/mapped_parts.h"

enum { PD_QUANTITIES = POSDIV_QUANTITY_VORTICITY_Z + 1 };

typedef struct {
  const posdiv_state *state;
  int parts[3]; /* of a cell along each axis */
  size_t count;
  const int *quantities;
  bool wanted[PD_QUANTITIES];
  pd_pack_sampling plan;
  double mean[3][POSDIV_MAX_SUBCELLS][PD_MAX_DEGREE + 2]; /* of each mode over each part */
  const pd_part_means *by_volume; /* instead, for the pack at hand of a mapped mesh */
  pd_curl *curl[2];               /* of the field and of the velocity */
} pd_subcells;

/* Checks the arguments, and prepares for any part of a box of slots. The list of quantities must
 * outlive the job, which may not move. Call pd_subcells_end also after a failure. */
posdiv_status pd_subcells_begin(const posdiv_state *state, const pd_box *cells, int subcells,
                                size_t count, const int *quantities, pd_subcells *job);
void pd_subcells_end(pd_subcells *job);

/* The parts of a box of slots, counted from the block's first part, and packed. */
pd_array_shape pd_subcells_shape(const pd_subcells *job, const pd_box *cells);

/* Fills arrays of that shape, or of one with other strides. */
posdiv_status pd_subcells_export(const pd_subcells *job, const pd_box *cells,
                                 const pd_array_shape *shape, double *const *arrays);

/* Of the cells of one part of a state. */
posdiv_status pd_export_mean_pressure(const posdiv_state *part, double *cells,
                                      const ptrdiff_t *strides);

#endif
