#include "expression/names.h"

#include <math.h>

const char *const variable_names[VARIABLES] = {"x",  "y",  "z",  "t",  "rho", "vx",         "vy",
                                               "vz", "bx", "by", "bz", "p",   "temperature"};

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

int names_variable(token name) {
  for (int v = 0; v < VARIABLES; v++)
    if (token_is(name, variable_names[v]))
      return v;
  return -1;
}
