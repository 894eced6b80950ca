#include "input/values.h"

#include "base/failure.h"
#include "base/heap.h"
#include "expression/syntax.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool value_blame(const setting *given) {
  enum { QUOTED = 60 };
  failure_prefix("%s = %.*s%s: ", given->origin, QUOTED, given->value,
                 strlen(given->value) > QUOTED ? "..." : "");
  return false;
}

bool value_number(const setting *given, const constants *known, double *value) {
  return !given || expression_number(given->value, known, value) || value_blame(given);
}

bool value_positive(const setting *given, const constants *known, double *value) {
  return !given ||
         (value_number(given, known, value) && (*value > 0 || FAIL_AT(given, "must be positive")));
}

bool value_whole(const setting *given, const constants *known, double least, double most,
                 double *value) {
  if (!given || !value_number(given, known, value))
    return !given;
  return (*value == floor(*value) && *value >= least && *value <= most) ||
         FAIL_AT(given, "must be a whole number from %.0f to %.0f", least, most);
}

/* Reads digits, and the character after them if that is `end`. */
static bool read_clock_part(const char **text, char end, double *value) {
  const size_t digits = strspn(*text, "0123456789");
  if (digits == 0 || (*text)[digits] != end)
    return false;
  *value = strtod(*text, NULL);
  *text += digits + 1;
  return true;
}

/* Batch systems disagree on what 1:30 means, and 1-12 is a day and a half to one of them. */
bool value_duration(const setting *given, const constants *known, double *seconds) {
  if (!given)
    return true;
  const char *text = given->value;
  double days = 0;
  double hours = 0;
  double minutes = 0;
  const bool is_clock = !text[strspn(text, "0123456789:-")] && strpbrk(text + 1, ":-");
  if (!is_clock) {
    if (value_positive(given, known, seconds))
      return true;
    failure_suffix("; give seconds, or hours:minutes:seconds");
    return false;
  }
  (void)read_clock_part(&text, '-', &days);
  if (!read_clock_part(&text, ':', &hours) || !read_clock_part(&text, ':', &minutes) ||
      !read_clock_part(&text, '\0', seconds))
    return FAIL_AT(given, "give seconds, hours:minutes:seconds or days-hours:minutes:seconds");
  *seconds += 60 * (minutes + 60 * (hours + 24 * days));
  return *seconds > 0 || FAIL_AT(given, "must be positive");
}

bool value_list(const setting *given, const constants *known, double values[3], int *count) {
  *count = 0;
  for (const char *rest = given->value; *rest; rest += strspn(rest, " ")) {
    if (*count == 3)
      return FAIL_AT(given, "more than 3 numbers; a mesh has 1, 2 or 3 dimensions");
    const size_t length = syntax_item_length(rest, known);
    char *item = formatted("%.*s", (int)length, rest);
    const bool ok = expression_number(item, known, &values[(*count)++]);
    free(item);
    if (!ok)
      return value_blame(given);
    rest += length;
  }
  return true;
}

/* Punctuation does not count, so that SSP-RK3 and SSPRK(4,3) are understood. */
static bool same_word(const char *a, const char *b) {
  static const char punctuation[] = " -_(),";
  for (;; a++, b++) {
    a += strspn(a, punctuation);
    b += strspn(b, punctuation);
    if (*a != *b || !*a)
      return *a == *b;
  }
}

const char *choice_name(const choice *choices, int value) {
  while (choices->name && choices->value != value)
    choices++;
  return choices->name;
}

bool value_choice(const setting *given, const choice *choices, int *value) {
  if (!given)
    return true;
  char names[256] = "";
  for (const choice *option = choices; option->name; option++) {
    if (same_word(option->name, given->value)) {
      *value = option->value;
      return true;
    }
    if (choice_name(choices, option->value) == option->name) {
      strncat(names, option == choices ? "" : ", ", sizeof names - strlen(names) - 1);
      strncat(names, option->name, sizeof names - strlen(names) - 1);
    }
  }
  return FAIL_AT(given, "must be one of %s", names);
}

bool value_switch(const setting *given, bool *value) {
  static const choice switches[] = {{"on", 1}, {"off", 0}, {"true", 1}, {"false", 0}, {"yes", 1},
                                    {"no", 0}, {"1", 1},   {"0", 0},    {NULL, 0}};
  int chosen = *value;
  const bool ok = value_choice(given, switches, &chosen);
  *value = chosen;
  return ok;
}

const setting *value_unless_off(const setting *given) {
  return given && strcmp(given->value, "off") == 0 ? NULL : given;
}
