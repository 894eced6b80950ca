#include "input/doubts.h"

#include "base/warnings.h"
#include "expression/syntax.h"
#include "input/keys.h"

#include <string.h>

#define WARN_AT(given, pattern, ...) warnings_add("%s: " pattern, (given)->origin, __VA_ARGS__)

static bool is_heating(const setting *given) {
  return strcmp(given->section, "source") == 0 && strcmp(given->key, "heating") == 0;
}

/* In astrophysics the capitals are a temperature, mass fractions and a heating rate. A value that
 * is all in capitals may just be a habit. */
static void check_capitals(const setting *given, const document *doc) {
  static const char *const coordinates[] = {"X", "Y", "Z"};
  if (syntax_mentions(given->typed, "T"))
    WARN_AT(given, "'T' is the time t, as letter case does not count; %s",
            is_heating(given) ? "for p / rho, write 'temperature'"
                              : "only heating can use the gas's 'temperature'");
  if (!strpbrk(given->typed, "abcdefghijklmnopqrstuvwxyz"))
    return;
  for (int d = 0; d < 3; d++)
    if (syntax_mentions(given->typed, coordinates[d]))
      WARN_AT(given, "'%s' is the coordinate %s, as letter case does not count", coordinates[d],
              variable_names[d]);
  if (is_heating(given) && syntax_mentions(given->typed, "Gamma") &&
      !document_find(doc, "constants", "gamma"))
    WARN_AT(given, "'%s' is the gas's gamma, as letter case does not count", "Gamma");
}

static void check_hidden_variables(const setting *heating, const document *doc) {
  for (int v = VARIABLE_GAS; v < VARIABLE_SCALARS; v++)
    if (syntax_mentions(heating->value, variable_names[v]) &&
        document_find(doc, "constants", variable_names[v]))
      WARN_AT(heating, "'%s' is the file's constant; rename that to get the local value",
              variable_names[v]);
}

static void check_constant(const setting *given, const problem *task, const constants *known) {
  const char *section = keys_section_of(given->key);
  const double value = *names_constant(known, token_first(given->key));
  if (strcmp(given->key, "gamma") == 0) {
    if (value != task->gamma && task->sound_speed == 0)
      WARN_AT(given, "expressions use this gamma of %.15g, but the gas has physics.gamma = %.15g",
              value, task->gamma);
  } else if (section && !problem_uses_constant(task->doc, given)) {
    WARN_AT(given, "nothing uses this constant, and it does not set %s.%s", section, given->key);
  }
}

void doubts_about_names(const problem *task, const constants *known) {
  for (size_t i = 0; i < task->doc->count; i++) {
    const setting *given = &task->doc->settings[i];
    if (keys_is_text(given->section, given->key))
      continue;
    check_capitals(given, task->doc);
    if (is_heating(given))
      check_hidden_variables(given, task->doc);
    if (strcmp(given->section, "constants") == 0)
      check_constant(given, task, known);
  }
}
