#include "expression/names.h"

#include <math.h>

const char *const variable_names[VARIABLE_SCALARS] = {
    "x", "y", "z", "t", "rho", "vx", "vy", "vz", "bx", "by", "bz", "p", "temperature"};

/* _pi and _e are muparser's spellings. */
const double *names_constant(const constants *known, token name) {
  static const double pi = M_PI;
  static const double e = M_E;
  for (size_t i = 0; i < known->count; i++)
    if (token_is(name, known->names[i]))
      return &known->values[i];
  if (token_is(name, "_pi"))
    return &pi;
  return token_is(name, "_e") ? &e : NULL;
}

const char *names_of_variable(const constants *known, int variable) {
  return variable < VARIABLE_SCALARS ? variable_names[variable]
                                     : known->scalars[variable - VARIABLE_SCALARS];
}

int names_variable(const constants *known, token name) {
  for (int v = 0; v < VARIABLES && names_of_variable(known, v); v++)
    if (token_is(name, names_of_variable(known, v)))
      return v;
  return -1;
}
