#include "base/warnings.h"

#include "base/parallel.h"
#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>

enum { MOST_WARNINGS = 32, LONGEST_WARNING = 2048 };

static char warnings[MOST_WARNINGS][LONGEST_WARNING];
static size_t count;
static size_t printed;

void warnings_add(const char *pattern, ...) {
  if (count == MOST_WARNINGS)
    return;
  va_list arguments;
  va_start(arguments, pattern);
  (void)vsnprintf(warnings[count], LONGEST_WARNING, pattern, arguments);
  va_end(arguments);
  text_blank_controls(warnings[count++]);
}

void warnings_print(void) {
  for (; printed < count && parallel_is_root(); printed++)
    (void)fprintf(stderr, "warning: %s\n", warnings[printed]);
}

const char *warnings_get(size_t index) {
  return index < count ? warnings[index] : NULL;
}
