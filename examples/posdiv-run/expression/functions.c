#include "expression/functions.h"

#include "base/heap.h"
#include "expression/recall.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

const char *const function_names[] = {
    "sqrt", "cbrt", "pow",  "hypot", "exp",   "expm1", "log",    "ln",   "log1p", "log10",
    "log2", "erf",  "erfc", "abs",   "sign",  "floor", "ceil",   "rint", "mod",   "min",
    "max",  "sum",  "avg",  "sin",   "cos",   "tan",   "asin",   "acos", "atan",  "atan2",
    "sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "random", NULL};

bool functions_include(token name) {
  for (const char *const *known = function_names; *known; known++)
    if (token_is(name, *known))
      return true;
  return false;
}

/* With the divisor's sign, so that it wraps a coordinate. */
static double modulo(double a, double b) {
  const double rest = fmod(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

/* muparser's own log2 and inverse hyperbolic functions lose digits. */
muParserHandle_t functions_create_parser(void) {
  static const struct {
    const char *name;
    muFun1_t function;
  } of_one[] = {{"sin", recalled_sin}, {"cos", recalled_cos}, {"asinh", asinh}, {"acosh", acosh},
                {"atanh", atanh},      {"log2", log2},        {"log1p", log1p}, {"expm1", expm1},
                {"floor", floor},      {"ceil", ceil},        {"erf", erf},     {"erfc", erfc},
                {"cbrt", cbrt}};
  muParserHandle_t parser = mupCreate(muBASETYPE_FLOAT);
  mupClearConst(parser);
  for (size_t i = 0; i < COUNT_OF(of_one); i++)
    mupDefineFun1(parser, of_one[i].name, of_one[i].function, 1);
  mupDefineFun2(parser, "pow", pow, 1);
  mupDefineFun2(parser, "hypot", hypot, 1);
  mupDefineFun2(parser, "mod", modulo, 1);
  return parser;
}

static double square(double a) {
  return a * a;
}

static struct {
  const double *faces;
  int cells;
} stretched[3];

void functions_set_faces(int direction, const double *faces, int cells) {
  stretched[direction].faces = faces;
  stretched[direction].cells = cells;
}

double functions_place_among(const double *faces, int cells, double x) {
  int below = 0;
  for (int above = cells; above - below > 1;)
    *(x >= faces[(below + above) / 2] ? &below : &above) = (below + above) / 2;
  return below + (x - faces[below]) / (faces[below + 1] - faces[below]);
}

static double place(double x, double direction) {
  return functions_place_among(stretched[(int)direction].faces, stretched[(int)direction].cells, x);
}

/* A point on a face, to within rounding, belongs to the cell above. */
static double cell(double x, double lower, double spacing, double cells, double periodic) {
  const double index = floor((x - lower) / spacing + 1e-6);
  return periodic != 0 ? modulo(index, cells) : fmin(fmax(index, 0), cells - 1);
}

/* The step and the mixing of SplitMix64. */
static uint64_t absorb(uint64_t hash, double value) {
  uint64_t bits = 0;
  if (value != 0)
    memcpy(&bits, &value, sizeof bits);
  hash = (hash ^ bits) + UINT64_C(0x9e3779b97f4a7c15);
  hash = (hash ^ hash >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
  hash = (hash ^ hash >> 27) * UINT64_C(0x94d049bb133111eb);
  return hash ^ hash >> 31;
}

static double noise(double along_x, double along_y, double along_z, double i) {
  const uint64_t hash = absorb(absorb(absorb(absorb(0, i), along_z), along_y), along_x);
  return isfinite(i) ? 0x1p-53 * (double)(hash >> 11) : NAN;
}

void functions_add_internal(muParserHandle_t parser) {
  mupDefineFun1(parser, "square", square, 1);
  mupDefineFun2(parser, "place", place, 1);
  mupDefineFun5(parser, "cell", cell, 1);
  mupDefineFun4(parser, "noise", noise, 1);
}
