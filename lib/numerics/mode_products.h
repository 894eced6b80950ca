/* The product of a polynomial with another's variation about its mean, in Legendre modes. The
 * product's mean is exact. Its other modes leave out what is of higher order than the degree. */
#ifndef PD_NUMERICS_MODE_PRODUCTS_H
#define PD_NUMERICS_MODE_PRODUCTS_H

#include "numerics/modes.h"

#include <posdiv/core.h>

typedef struct {
  int mode;
  int varying; /* the other's mode, never 0 */
  double weight;
} pd_product_term;

typedef struct {
  int modes;
  int first[PD_MAX_MODES + 1]; /* of the terms of each mode of the product */
  pd_product_term term[];      /* the mean's are those of modes 1, 2, ... with themselves */
} pd_mode_products;

/* Free it with pd_free. */
posdiv_status pd_mode_products_create(int dimension, int degree, pd_mode_products **products);

#endif
