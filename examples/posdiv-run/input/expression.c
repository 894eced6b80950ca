#include "input/expression.h"

#include "base/failure.h"
#include "base/heap.h"
#include "base/text.h"
#include "input/recall.h"
#include "input/syntax.h"

#include <ctype.h>
#include <math.h>
#include <muParserDLL.h>
#include <omp.h>
#include <posdiv/core.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TIME_VARIABLE = 3, DENSITY_VARIABLE = 4, PRESSURE_VARIABLE = 5 };
static const char *const variable_names[OF_GAS] = {"x", "y", "z", "t", "rho", "p"};

/* A parser holds its variables and its stack, so each thread needs its own. */
typedef struct evaluator {
  muParserHandle_t parser;
  double variables[OF_GAS];
  char own_cache_line[64];
} evaluator;

struct expression {
  int varying[OF_GAS]; /* the variables in use that differ from point to point */
  int varying_count;
  bool uses_time;
  double first_value;
  int threads;
  evaluator evaluators[];
};

static bool explain_error(muParserHandle_t parser, const constants *known, expression_kind kind) {
  enum { UNKNOWN_TOKEN = 1 };
  char token[81]; /* muparser returns all its strings in one buffer */
  (void)snprintf(token, sizeof token, "%s", mupGetErrorToken(parser));
  if (mupGetErrorCode(parser) != UNKNOWN_TOKEN || !isalpha((unsigned char)token[0]))
    return FAIL("%.200s", mupGetErrorMsg(parser));
  const char *text = mupGetExpr(parser);
  const int position = mupGetErrorPos(parser);
  if (position > 0 && (size_t)position < strlen(text) && isdigit((unsigned char)text[position - 1]))
    return FAIL("'%.80s' follows a number; a product needs *, and units cannot be given", token);
  nearest_word nearest = {.word = token};
  for (int v = 0; v < OF_GAS; v++) {
    if (v < (int)kind)
      nearest_offer(&nearest, variable_names[v]);
    else if (strcmp(token, variable_names[v]) == 0)
      return FAIL("'%s' cannot be used in this key", token);
  }
  for (size_t i = 0; i < known->count; i++)
    nearest_offer(&nearest, known->names[i]);
  return FAIL("unknown name '%.80s'; the nearest that is defined by here is '%s'", token,
              nearest.best);
}

/* muparser's own _pi has only 13 digits, and its asinh cancels for negative arguments. */
static void define_mathematics(muParserHandle_t parser) {
  mupClearConst(parser);
  mupDefineConst(parser, "_pi", M_PI);
  mupDefineConst(parser, "_e", M_E);
  mupDefineFun1(parser, "sin", recalled_sin, 1);
  mupDefineFun1(parser, "cos", recalled_cos, 1);
  mupDefineFun1(parser, "asinh", asinh, 1);
  mupDefineFun1(parser, "floor", floor, 1);
  mupDefineFun1(parser, "erf", erf, 1);
}

static bool prepare(evaluator *own, const char *text, const constants *known,
                    expression_kind kind) {
  own->parser = mupCreate(muBASETYPE_FLOAT);
  define_mathematics(own->parser);
  for (size_t i = 0; i < known->count; i++)
    if (syntax_mentions(text, known->names[i]))
      mupDefineConst(own->parser, known->names[i], known->values[i]);
  for (int v = 0; v < (int)kind; v++) {
    if (!syntax_mentions(text, variable_names[v]))
      continue;
    mupDefineVar(own->parser, variable_names[v], &own->variables[v]);
    if (mupError(own->parser))
      return FAIL("'%s' is both a constant and the local value; rename the constant",
                  variable_names[v]);
  }
  mupSetExpr(own->parser, text);
  (void)mupEval(own->parser);
  return !mupError(own->parser) || explain_error(own->parser, known, kind);
}

static void find_variables(expression *formula, const char *text, expression_kind kind) {
  for (int v = 0; v < (int)kind; v++) {
    if (!syntax_mentions(text, variable_names[v]))
      continue;
    if (v == TIME_VARIABLE)
      formula->uses_time = true;
    else
      formula->varying[formula->varying_count++] = v;
  }
}

static bool is_constant(const expression *formula) {
  return formula->varying_count == 0 && !formula->uses_time;
}

expression *expression_compile(const char *text, const constants *known, expression_kind kind,
                               int threads) {
  if (!syntax_check(text))
    return NULL;
  char *translated = syntax_translate(text);
  expression *formula = allocate(1, sizeof *formula + (size_t)threads * sizeof(evaluator));
  find_variables(formula, translated, kind);
  formula->threads = is_constant(formula) ? 1 : threads;
  bool ok = true;
  for (int i = 0; ok && i < formula->threads; i++)
    ok = prepare(&formula->evaluators[i], translated, known, kind);
  free(translated);
  if (ok)
    formula->first_value = mupEval(formula->evaluators[0].parser);
  if (ok && (!is_constant(formula) || isfinite(formula->first_value)))
    return formula;
  if (ok)
    failure_record("the value is %s, not a finite number",
                   isnan(formula->first_value) ? "NaN" : "infinite");
  expression_free(formula);
  return NULL;
}

void expression_free(expression *formula) {
  for (int i = 0; formula && i < formula->threads; i++)
    if (formula->evaluators[i].parser)
      mupRelease(formula->evaluators[i].parser);
  free(formula);
}

bool expression_is_zero(const expression *formula) {
  return is_constant(formula) && formula->first_value == 0;
}

static const double *column_of(const batch *at, int variable) {
  if (variable < TIME_VARIABLE)
    return at->points + (size_t)variable * at->count;
  const size_t row = variable == DENSITY_VARIABLE ? POSDIV_DENSITY : POSDIV_PRESSURE;
  return at->primitives + row * at->count;
}

/* How many points at the start of a batch share a coordinate. */
static size_t run_of(const batch *at, int axis) {
  const double *column = column_of(at, axis);
  size_t run = 1;
  while (run < at->count && column[run] == column[0])
    run++;
  return run;
}

static bool same_variables(const double *const *columns, int count, size_t i, size_t j) {
  for (int k = 0; k < count; k++)
    if (columns[k][i] != columns[k][j])
      return false;
  return true;
}

/* Points come as grids with x slowest, so a value can often be taken from the point before it along
 * an axis that the formula does not use. */
void expression_evaluate(const expression *formula, const batch *at, double *values) {
  if (is_constant(formula)) {
    for (size_t i = 0; i < at->count; i++)
      values[i] = formula->first_value;
    return;
  }
  evaluator *own =
      (evaluator *)&formula->evaluators[formula->threads > 1 ? omp_get_thread_num() : 0];
  const int count = formula->varying_count;
  const double *columns[OF_GAS];
  size_t strides[3] = {run_of(at, 0), run_of(at, 1), 1};
  for (int k = 0; k < count; k++) {
    columns[k] = column_of(at, formula->varying[k]);
    if (formula->varying[k] < 2)
      strides[formula->varying[k]] = at->count;
  }
  own->variables[TIME_VARIABLE] = at->time;
  for (size_t i = 0; i < at->count; i++) {
    int axis = 0;
    while (axis < 3 &&
           !(i >= strides[axis] && same_variables(columns, count, i, i - strides[axis])))
      axis++;
    for (int k = 0; k < count && axis == 3; k++)
      own->variables[formula->varying[k]] = columns[k][i];
    values[i] = axis == 3 ? mupEval(own->parser) : values[i - strides[axis]];
  }
}

bool expression_number(const char *text, const constants *known, double *value) {
  expression *formula = expression_compile(text, known, OF_CONSTANTS, 1);
  if (!formula)
    return false;
  *value = formula->first_value;
  expression_free(formula);
  return true;
}
