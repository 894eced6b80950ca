#include "input/syntax.h"

#include "base/failure.h"
#include "base/heap.h"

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

static bool is_name_character(char c) {
  return isalnum((unsigned char)c) || c == '_';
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
      return FAIL("the character at position %d cannot be part of an expression",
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

char *syntax_translate(const char *text) {
  char *translated = allocate(strlen(text) + 1, 1);
  char *end = translated;
  bool in_name = false;
  for (const char *c = text; *c; c++) {
    const bool after_number = !in_name && c > text && (is_digit(c[-1]) || c[-1] == '.');
    if (after_number && *c == 'd' && is_digit(c[1 + is_one_of(c[1], "+-")])) {
      *end++ = 'e';
    } else if (c[0] == '*' && c[1] == '*') {
      *end++ = '^';
      in_name = false;
      c++;
    } else {
      *end++ = *c;
      in_name = is_name_character(*c) && (in_name || !is_digit(*c));
    }
  }
  return translated;
}

bool syntax_mentions(const char *text, const char *name) {
  const size_t length = strlen(name);
  for (const char *at = strstr(text, name); at; at = strstr(at + 1, name))
    if ((at == text || !is_name_character(at[-1])) && !is_name_character(at[length]))
      return true;
  return false;
}

/* A sign that touches its operand starts a new item: "0 -1" is two, and "0 - 1" is one. */
static bool space_ends_item(char before, const char *after) {
  static const char binary[] = "*/^<>=!&|?:";
  const bool spaced_sign = is_one_of(after[0], "+-") && after[1] == ' ';
  return !is_one_of(before, binary) && !is_one_of(before, "+-") && !is_one_of(after[0], binary) &&
         !spaced_sign;
}

size_t syntax_item_length(const char *list) {
  int depth = 0;
  size_t length = 0;
  while (list[length]) {
    const size_t spaces = strspn(list + length, " ");
    if (spaces && length && depth <= 0 && space_ends_item(list[length - 1], list + length + spaces))
      break;
    depth += (list[length] == '(') - (list[length] == ')');
    length += spaces ? spaces : 1;
  }
  return length;
}
