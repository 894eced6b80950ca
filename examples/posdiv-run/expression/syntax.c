#include "expression/syntax.h"

#include "base/failure.h"
#include "base/heap.h"
#include "expression/functions.h"

#include <ctype.h>
#include <string.h>

enum { MAX_NESTING = 64 };

/* What has been seen within one pair of parentheses. */
typedef struct group {
  int commas;
  bool comma_between_digits;
  bool compared;
} group;

static bool is_digit(char c) {
  return isdigit((unsigned char)c) != 0;
}

static bool is_one_of(char c, const char *set) {
  return c && strchr(set, c);
}

static bool check_comma(const char *comma, group *inside, bool nested) {
  if (!nested)
    return FAIL("a comma is ambiguous here: write decimals with a point, as in 1.4, and separate "
                "a list by spaces");
  inside->comma_between_digits |= is_digit(comma[-1]) && is_digit(comma[1]);
  if (++inside->commas > 1 && inside->comma_between_digits)
    return FAIL("a comma between digits is ambiguous: write decimals with a point, and put a "
                "space after a comma between arguments");
  return true;
}

static bool check_comparison(const char *sign, group *inside) {
  if (sign[0] == '=' && sign[1] != '=')
    return FAIL("'=' would be an assignment; compare with ==, <= or >=");
  if (inside->compared)
    return FAIL("comparisons cannot be chained: write a < x && x < b");
  inside->compared = true;
  return true;
}

bool syntax_check(const char *text) {
  group groups[MAX_NESTING + 1] = {{0}};
  int depth = 0;
  for (const char *c = text; *c; c++) {
    if (!isprint((unsigned char)*c) || *c == '"')
      return FAIL(
          "the character at position %d cannot be part of an expression; write ASCII, as in "
          "2*pi*sqrt(x^2)",
          (int)(c - text) + 1);
    if (*c == ';')
      return FAIL("a semicolon is ambiguous here: separate a list by spaces, and put a space "
                  "before a comment");
    if (*c == '(') {
      if (depth == MAX_NESTING)
        return FAIL("parentheses are nested past the limit of %d", MAX_NESTING);
      groups[++depth] = (group){0};
    } else if (*c == ')' && depth > 0) {
      depth--;
    } else if (is_one_of(*c, "&|?:,")) {
      groups[depth].compared = false;
      if (*c == ',' && !check_comma(c, &groups[depth], depth > 0))
        return false;
    } else if (is_one_of(*c, "<>=") || (c[0] == '!' && c[1] == '=')) {
      if (!check_comparison(c, &groups[depth]))
        return false;
      c += c[1] == '=';
    }
  }
  return true;
}

/* Where an operator belongs, these cannot be the constants that may have their names. */
static const char *operator_for(token word) {
  if (token_is(word, "**"))
    return "^";
  if (token_is(word, "and"))
    return "&&";
  return token_is(word, "or") ? "||" : NULL;
}

/* Tokens stay where they are, as muparser's messages give positions. */
char *syntax_translate(const char *text) {
  char *translated = copy_of(text);
  bool after_operand = false;
  for (token word = token_first(text); word.kind; word = token_next(word)) {
    char *place = translated + (word.text - text);
    const char *sign = after_operand ? operator_for(word) : NULL;
    char *exponent = word.kind == TOKEN_NUMBER ? memchr(place, 'd', (size_t)word.length) : NULL;
    if (exponent)
      *exponent = 'e';
    after_operand = !sign && token_ends_operand(word);
    if (sign) {
      memset(place, ' ', (size_t)word.length);
      (void)mempcpy(place, sign, strlen(sign));
    } else if (token_is_call(word)) {
      translated[token_next(word).text - text] = ' ';
      place[word.length] = '(';
    }
  }
  return translated;
}

bool syntax_mentions(const char *text, const char *name) {
  for (token word = token_first(text); word.kind; word = token_next(word))
    if (token_is(word, name))
      return true;
  return false;
}

/* A sign that touches its operand starts a new item: "0 -1" is two, and "0 - 1" is one. */
static bool joins(token word, const constants *known) {
  if (word.kind == TOKEN_SIGN)
    return is_one_of(word.text[0], "*/^<>=!&|?:") ||
           (is_one_of(word.text[0], "+-") && word.text[1] == ' ');
  return operator_for(word) && !names_constant(known, word);
}

static bool space_ends_item(token before, token after, const constants *known) {
  const bool is_function =
      token_is_call(before) && functions_include(before) && !names_constant(known, before);
  return !is_function && !joins(before, known) && !joins(after, known);
}

size_t syntax_item_length(const char *list, const constants *known) {
  int depth = 0;
  for (token word = token_first(list);; word = token_next(word)) {
    const token next = token_next(word);
    const char *end = word.text + word.length;
    depth += token_is(word, "(") - token_is(word, ")");
    if (!next.kind || (next.text > end && depth <= 0 && space_ends_item(word, next, known)))
      return (size_t)(end - list);
  }
}
