/* A curl in a mapped mesh's coordinates, from slopes along its computational axes. */
#ifndef PD_EXCHANGE_MAPPED_CURL_H
#define PD_EXCHANGE_MAPPED_CURL_H

#include "exchange/packs.h"

/* Each has the modes of degree <= k. */
typedef struct {
  const pd_pack *own;                /* the components, one after another */
  pd_pack slope[3][3][PD_MAX_MODES]; /* by component and axis */
} pd_sloped_vector;

/* The result has its mean by volume in place of mode 0. */
void pd_find_mapped_curl(const pd_layout *layout, const pd_pack_sampling *plan,
                         const pd_slots *slots, const pd_sloped_vector *vector,
                         pd_pack modes[3][PD_MAX_MODES]);

#endif
