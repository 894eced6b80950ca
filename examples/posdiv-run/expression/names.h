/* What the names in an expression stand for. */
#ifndef RUN_NAMES_H
#define RUN_NAMES_H

#include "expression/tokens.h"

#include <posdiv/scalars.h>

enum { MAX_CONSTANTS = 256 };

/* The coordinates come first, and the gas is in the order of posdiv_variable. */
enum {
  VARIABLE_TIME = 3,
  VARIABLE_GAS = 4,
  VARIABLE_TEMPERATURE = VARIABLE_GAS + POSDIV_MHD_VARIABLES,
  VARIABLE_SCALARS,
  VARIABLES = VARIABLE_SCALARS + POSDIV_MAX_SCALARS
};

/* How many of the variables an expression may use. */
typedef enum expression_kind {
  OF_CONSTANTS = 0,
  OF_PLACE_AND_TIME = VARIABLE_GAS,
  OF_GAS = VARIABLES
} expression_kind;

/* The cells along one direction, for random(). */
typedef struct cell_row {
  double lower;
  double spacing;
  int cells; /* 0 past the mesh's dimension */
  bool periodic;
  bool stretched;
} cell_row;

/* The names are borrowed. There is room for pi, gamma and a map's s. */
typedef struct constants {
  const char *names[MAX_CONSTANTS + 3];
  double values[MAX_CONSTANTS + 3];
  size_t count;
  cell_row rows[3];
  const char *scalars[POSDIV_MAX_SCALARS]; /* NULL past the last */
} constants;

extern const char *const variable_names[VARIABLE_SCALARS];

/* NULL for a scalar that the problem lacks. */
const char *names_of_variable(const constants *known, int variable);

/* NULL if there is no such constant. */
const double *names_constant(const constants *known, token name);

/* -1 if there is no such variable. A constant of the same name takes precedence. */
int names_variable(const constants *known, token name);

#endif
