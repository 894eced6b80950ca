#include "numerics/mode_products.h"

#include "core/memory.h"

#include <stdlib.h>

/* (2 n - 1)!! / n! */
static double adams_factor(int n) {
  double factor = 1;
  for (int i = 1; i <= n; ++i)
    factor *= (2.0 * i - 1) / i;
  return factor;
}

/* Mode c of P_a P_b, by Adams' formula. */
static double line_weight(int a, int b, int c) {
  if ((a + b + c) % 2 == 1 || c > a + b || c < abs(a - b))
    return 0;
  const int s = (a + b + c) / 2;
  return adams_factor(s - a) * adams_factor(s - b) * adams_factor(s - c) * (2 * c + 1) /
         (adams_factor(s) * (2 * s + 1));
}

/* Returns the number of terms, and writes them unless `products` is NULL. */
static int list_terms(int dimension, int k, pd_mode_products *products) {
  int count = 0;
  int mode = 0;
  PD_FOR_MODES (dimension, k, cx, cy, cz) {
    PD_FOR_MODES (dimension, k, ax, ay, az)
      PD_FOR_MODES (dimension, mode == 0 ? k : k - ax - ay - az, bx, by, bz) {
        const pd_product_term term = {
            pd_mode_index(dimension, k, ax, ay, az), pd_mode_index(dimension, k, bx, by, bz),
            line_weight(ax, bx, cx) * line_weight(ay, by, cy) * line_weight(az, bz, cz)};
        if (term.weight != 0 && term.varying > 0 && products != NULL)
          products->term[count] = term;
        count += term.weight != 0 && term.varying > 0;
      }
    ++mode;
    if (products != NULL)
      products->first[mode] = count;
  }
  return count;
}

posdiv_status pd_mode_products_create(int dimension, int degree, pd_mode_products **products) {
  const size_t count = (size_t)list_terms(dimension, degree, NULL);
  pd_mode_products *const made =
      pd_allocate(1, sizeof *made + count * sizeof *made->term, "the products of modes");
  if (made == NULL)
    return POSDIV_ERROR_MEMORY;
  made->modes = pd_mode_count(dimension, degree);
  (void)list_terms(dimension, degree, made);
  *products = made;
  return POSDIV_OK;
}
