#include "expression/tokens.h"

#include "base/heap.h"

#include <ctype.h>
#include <string.h>

/* Fortran's exponent, as in 1d-3, is part of a number. */
static size_t number_length(const char *text) {
  size_t length = strspn(text, "0123456789.");
  if (!text[length] || !strchr("eEdD", text[length]))
    return length;
  const size_t sign = text[length + 1] == '+' || text[length + 1] == '-';
  const size_t digits = strspn(text + length + 1 + sign, "0123456789");
  return digits ? length + 1 + sign + digits : length;
}

static size_t name_length(const char *text) {
  size_t length = 0;
  while (isalnum((unsigned char)text[length]) || text[length] == '_')
    length++;
  return length;
}

token token_first(const char *text) {
  static const char *const pairs[] = {"<=", ">=", "==", "!=", "&&", "||", "**"};
  text += strspn(text, " ");
  if (!*text)
    return (token){TOKEN_END, text, 0};
  if (isdigit((unsigned char)text[*text == '.']))
    return (token){TOKEN_NUMBER, text, (int)number_length(text)};
  if (name_length(text) > 0)
    return (token){TOKEN_NAME, text, (int)name_length(text)};
  for (size_t i = 0; i < COUNT_OF(pairs); i++)
    if (strncmp(text, pairs[i], 2) == 0)
      return (token){TOKEN_SIGN, text, 2};
  return (token){TOKEN_SIGN, text, 1};
}

token token_next(token before) {
  return token_first(before.text + before.length);
}

bool token_is(token word, const char *text) {
  return strncmp(word.text, text, (size_t)word.length) == 0 && !text[word.length];
}

bool token_ends_operand(token word) {
  return word.kind == TOKEN_NUMBER || word.kind == TOKEN_NAME || token_is(word, ")");
}

bool token_is_call(token word) {
  return word.kind == TOKEN_NAME && token_is(token_next(word), "(");
}
