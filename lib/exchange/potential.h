/* Averages of self-gravity's potential over parts of the primal cells. */
#ifndef PD_EXCHANGE_POTENTIAL_H
#define PD_EXCHANGE_POTENTIAL_H

#include "exchange/subcells.h"
#include "terms/gravity_field.h"

#define PD_POTENTIAL_NAME "gravitational_potential"

typedef struct {
  const pd_gravity_field *field;
  pd_pack *modes; /* from pd_gravity_potential */
} pd_potential;

/* As pd_subcells_export, into one array. Of the job only the parts count. */
void pd_potential_export(const pd_potential *potential, const pd_subcells *job, const pd_box *cells,
                         const pd_array_shape *shape, double *array);

#endif
