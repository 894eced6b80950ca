#include "expression/grammar.h"

#include "base/failure.h"
#include "base/heap.h"
#include "base/text.h"
#include "expression/functions.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Names from other languages and codes, and ours. */
static const synonyms foreign_values[] = {{"density dens d", "rho"},
                                          {"pressure pres press prs", "p"},
                                          {"temp", "temperature"},
                                          {"time", "t"},
                                          {"x1", "x"},
                                          {"x2", "y"},
                                          {"x3", "z"},
                                          {"m_pi const_pi", "pi"},
                                          {NULL, NULL}};
static const synonyms foreign_functions[] = {{"arcsin", "asin(a)"},
                                             {"arccos", "acos(a)"},
                                             {"arctan", "atan(a)"},
                                             {"arctan2", "atan2(a, b)"},
                                             {"fabs", "abs(a)"},
                                             {"power", "a^b"},
                                             {"sqr square", "a^2"},
                                             {"sech", "1/cosh(a)"},
                                             {"round nint", "rint(a)"},
                                             {"int", "floor(a)"},
                                             {"fmod modulo", "mod(a, b)"},
                                             {"minimum fmin", "min(a, b)"},
                                             {"maximum fmax", "max(a, b)"},
                                             {"rand ran ran2 rnd uniform", "random(1)"},
                                             {"heaviside step", "(a > 0)"},
                                             {"if where merge", "condition ? a : b"},
                                             {NULL, NULL}};

static bool is_usable(token name, const constants *known, expression_kind kind) {
  const int variable = names_variable(known, name);
  return names_constant(known, name) || (variable >= 0 && variable < (int)kind);
}

static bool refuse_function(const char *name) {
  const char *ours = synonym_of(foreign_functions, name);
  if (ours)
    return FAIL("unknown function '%s'; write %s", name, ours);
  nearest_word nearest = {.word = name};
  for (const char *const *function = function_names; *function; function++)
    nearest_offer(&nearest, *function);
  return FAIL("unknown function '%.80s'; the nearest is '%s'", name, nearest.best);
}

static bool refuse_value(const char *name, const constants *known, expression_kind kind) {
  const char *ours = synonym_of(foreign_values, name);
  if (ours && is_usable(token_first(ours), known, kind))
    return FAIL("unknown name '%s'; write %s", name, ours);
  if (names_variable(known, token_first(name)) >= 0)
    return FAIL("'%s' cannot be used in this key", name);
  if (strcmp(name, "r") == 0 && kind != OF_CONSTANTS)
    return FAIL("unknown name 'r'; write the radius out, as in sqrt(x^2 + y^2)");
  if (strcmp(name, "e") == 0)
    return FAIL("unknown name 'e'; write exp(a) for e^a");
  nearest_word nearest = {.word = name};
  for (int v = 0; v < (int)kind && names_of_variable(known, v); v++)
    nearest_offer(&nearest, names_of_variable(known, v));
  for (size_t i = 0; i < known->count; i++)
    nearest_offer(&nearest, known->names[i]);
  return FAIL("unknown name '%.80s'; the nearest that is defined by here is '%s'", name,
              nearest.best);
}

static bool check_function(token word, const char *name, expression_kind kind) {
  const token next = token_next(word);
  if (token_is(word, "random") && (!token_is(next, "(") || token_is(token_next(next), ")")))
    return FAIL("write random(1), random(2) and so on: each number gives other noise");
  if (token_is(word, "random") && kind == OF_CONSTANTS)
    return FAIL("'random' cannot be used in this key, as it differs from cell to cell");
  if (token_is(next, "^"))
    return FAIL("a power goes after the argument: write %s(x)^2, not %s^2(x)", name, name);
  return token_is(next, "(") || FAIL("'%s' is a function: write %s(...)", name, name);
}

static bool check_name(token word, const char *name, const constants *known, expression_kind kind) {
  const bool is_value = is_usable(word, known, kind);
  if (functions_include(word) && (token_is_call(word) || !is_value))
    return check_function(word, name, kind);
  if (is_value)
    return !token_is_call(word) || FAIL("'%s' is not a function; a product needs *", name);
  if (token_is(word, "not"))
    return FAIL("there is no 'not'; write (condition) == 0");
  if (token_is(token_next(word), "."))
    return FAIL("a name cannot have a prefix: leave out '%.80s.'", name);
  return token_is_call(word) ? refuse_function(name) : refuse_value(name, known, kind);
}

/* For a word that stands where an operator belongs. */
static bool refuse_operand(token before, token word) {
  if (token_is(word, "if"))
    return FAIL("write 'a if condition else b' as condition ? a : b");
  if (before.kind == TOKEN_NUMBER && word.kind == TOKEN_NAME)
    return FAIL("'%.*s' follows a number; a product needs *, and units cannot be given",
                word.length, word.text);
  return FAIL("an operator is missing between '%.*s' and '%.*s'; a product needs *", before.length,
              before.text, word.length, word.text);
}

static bool check_sign(token sign) {
  static const synonyms foreign_signs[] = {
      {"&", "&& or 'and'"},
      {"|", "|| or 'or', or abs(a) for |a|"},
      {"%", "mod(a, b)"},
      {"! ~", "(condition) == 0, or != for 'differs from'"},
      {"[ ] { }", "parentheses, and a list with spaces alone"},
      {".", "< <= > >= == != && || for Fortran's .lt. and its like"},
      {NULL, NULL}};
  const char text[] = {sign.text[0], '\0'};
  const char *ours = sign.length == 1 ? synonym_of(foreign_signs, text) : NULL;
  return !ours || FAIL("'%s' is not understood; write %s", text, ours);
}

static bool check_words(const char *text, const constants *known, expression_kind kind) {
  token before = token_first("");
  bool ok = true;
  for (token word = token_first(text); ok && word.kind; before = word, word = token_next(word)) {
    char *name = formatted("%.*s", word.length, word.text);
    const bool starts_operand =
        word.kind != TOKEN_SIGN || (token_is(word, "(") && before.kind != TOKEN_NAME);
    if (starts_operand && token_ends_operand(before))
      ok = refuse_operand(before, word);
    else if (word.kind == TOKEN_NAME)
      ok = check_name(word, name, known, kind);
    else if (word.kind == TOKEN_SIGN)
      ok = check_sign(word);
    free(name);
  }
  return ok;
}

/* The first two came before the rule that a constant takes precedence. A scalar and a constant are
 * both the file's own. */
static bool check_ambiguity(token word, const constants *known, expression_kind kind) {
  const bool is_local = kind == OF_GAS && (token_is(word, "rho") || token_is(word, "p") ||
                                           names_variable(known, word) >= VARIABLE_SCALARS);
  return !is_local || !names_constant(known, word) ||
         FAIL("'%.*s' is both a constant and the local value; rename the constant", word.length,
              word.text);
}

bool grammar_check(const char *text, const constants *known, expression_kind kind) {
  if (!check_words(text, known, kind))
    return false;
  muParserHandle_t parser = functions_create_parser();
  mupDefineFun1(parser, "random", fabs, 0);
  double any_value = 0;
  bool ok = true;
  for (token word = token_first(text); ok && word.kind; word = token_next(word)) {
    if (word.kind != TOKEN_NAME || token_is_call(word))
      continue;
    char *name = formatted("%.*s", word.length, word.text);
    mupDefineVar(parser, name, &any_value);
    free(name);
    ok = check_ambiguity(word, known, kind);
  }
  mupSetExpr(parser, text);
  (void)mupEval(parser);
  ok = ok && (!mupError(parser) || FAIL("%.200s", mupGetErrorMsg(parser)));
  mupRelease(parser);
  return ok;
}
