/* Expressions compiled by muparser, and evaluated over batches of points. */
#ifndef RUN_EXPRESSION_H
#define RUN_EXPRESSION_H

#include "expression/batch.h"
#include "expression/cache.h"
#include "expression/names.h"

typedef struct expression expression;

/* NULL after a failure. OpenMP threads 0 to `threads` - 1 may evaluate the result at once. */
expression *expression_compile(const char *text, const constants *known, expression_kind kind,
                               int threads);
void expression_free(expression *formula);

/* Whether the value is 0 at all places and times. */
bool expression_is_zero(const expression *formula);

bool expression_uses_time(const expression *formula);
bool expression_uses_place(const expression *formula);

/* Returns the least of the values, or NaN if one is not finite. The parts that depend on the place
 * alone are kept in `kept`, unless that is NULL. */
double expression_evaluate(const expression *formula, const batch *at, cache *kept, double *values);

/* The finite value of an expression of constants. */
bool expression_number(const char *text, const constants *known, double *value);

#endif
