/* Expressions compiled by muparser, and evaluated over batches of points. */
#ifndef RUN_EXPRESSION_H
#define RUN_EXPRESSION_H

#include "input/document.h"

/* The names that an expression may use besides the constants. Each kind adds to the one before. */
typedef enum expression_kind {
  OF_CONSTANTS = 0,
  OF_PLACE_AND_TIME = 4, /* x, y, z, t */
  OF_GAS = 6             /* rho, p */
} expression_kind;

/* The names are borrowed. There is room for pi and gamma. */
typedef struct constants {
  const char *names[MAX_CONSTANTS + 2];
  double values[MAX_CONSTANTS + 2];
  size_t count;
} constants;

/* Points, laid out as for posdiv_field_fn. `primitives` is needed only by OF_GAS. */
typedef struct batch {
  double time;
  size_t count;
  const double *points;
  const double *primitives;
} batch;

typedef struct expression expression;

/* NULL after a failure. OpenMP threads 0 to `threads` - 1 may evaluate the result at once. */
expression *expression_compile(const char *text, const constants *known, expression_kind kind,
                               int threads);
void expression_free(expression *formula);

/* Whether the value is 0 at all places and times. */
bool expression_is_zero(const expression *formula);

void expression_evaluate(const expression *formula, const batch *at, double *values);

/* The finite value of an expression of constants. */
bool expression_number(const char *text, const constants *known, double *value);

#endif
