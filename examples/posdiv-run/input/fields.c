#include "input/fields.h"

#include "base/failure.h"
#include "expression/syntax.h"
#include "input/keys.h"
#include "input/values.h"

#include <math.h>
#include <omp.h>
#include <string.h>

static bool read_field(const setting *given, const constants *known, field *into) {
  if (!given)
    return true;
  const bool is_source = strcmp(given->section, "source") == 0;
  const expression_kind kind = strcmp(given->key, "heating") == 0 ? OF_GAS : OF_PLACE_AND_TIME;
  into->given = given;
  into->formula =
      expression_compile(given->value, known, kind, is_source ? omp_get_max_threads() : 1);
  return into->formula || value_blame(given);
}

static bool read_components(const document *doc, const constants *known, const char *section,
                            const char *const *keys, field *components) {
  for (size_t c = 0; keys[c]; c++)
    if (!read_field(document_find(doc, section, keys[c]), known, &components[c]))
      return false;
  return true;
}

static bool read_gas(const document *doc, const constants *known, const char *section,
                     bool isothermal, field *primitives) {
  return document_require(doc, section, "rho") &&
         (isothermal || document_require(doc, section, "p")) &&
         read_components(doc, known, section, primitive_keys, primitives);
}

static void keep_components(field *components, size_t count, cache *kept) {
  for (size_t c = 0; c < count; c++)
    components[c].kept = kept;
}

void fields_start_cache(problem_fields *fields, size_t most_bytes) {
  cache_open(&fields->kept, most_bytes);
  keep_components(fields->gravity, 3, &fields->kept);
  keep_components(&fields->heating, 1, &fields->kept);
  for (int side = 0; side < SIDES; side++) {
    keep_components(fields->inflows[side].primitives, MOST_VARIABLES, &fields->kept);
    keep_components(&fields->inflows[side].where, 1, &fields->kept);
  }
}

static bool read_scalar(const document *doc, const constants *known, const setting *given,
                        problem_fields *fields) {
  if (fields->scalars == POSDIV_MAX_SCALARS)
    return FAIL_AT(given, "there may be at most %d scalars", POSDIV_MAX_SCALARS);
  const int v = POSDIV_MHD_VARIABLES + fields->scalars;
  fields->scalar_names[fields->scalars++] = given->key;
  for (int side = 0; side < SIDES; side++)
    if (!read_field(document_find(doc, inflow_sections[side], given->key), known,
                    &fields->inflows[side].primitives[v]))
      return false;
  const setting *exact = document_find(doc, "exact", given->key);
  if (exact && !document_find(doc, "exact", "rho"))
    return FAIL_AT(exact,
                   "a scalar's error is that of the density times it; give [exact] a rho too");
  return read_field(given, known, &fields->initial[v]) &&
         read_field(exact, known, &fields->exact[v]);
}

/* Only now is it known which keys of the inflows and the exact solution name no scalar. */
static bool read_scalars(const document *doc, const constants *known, problem_fields *fields) {
  for (const setting *given = doc->settings; given < doc->settings + doc->count; given++) {
    if (strcmp(given->section, "scalars") == 0 && !read_scalar(doc, known, given, fields))
      return false;
    if (keys_take_scalars(given->section) && !document_find(doc, "scalars", given->key) &&
        !keys_check(given->section, given->key))
      return value_blame(given);
  }
  return true;
}

static bool read_heating(const document *doc, const constants *known, problem_fields *fields) {
  constants with_scalars = *known;
  memcpy(with_scalars.scalars, fields->scalar_names, sizeof with_scalars.scalars);
  return read_field(document_find(doc, "source", "heating"), &with_scalars, &fields->heating);
}

static bool read_equilibrium(const document *doc, const constants *known, problem_fields *fields) {
  if (!document_find(doc, "equilibrium", NULL))
    return true;
  for (const setting *given = doc->settings; given < doc->settings + doc->count; given++)
    if (strcmp(given->section, "equilibrium") == 0 && syntax_mentions(given->value, "t"))
      return FAIL_AT(given, "an equilibrium cannot depend on the time");
  return read_gas(doc, known, "equilibrium", fields->isothermal, fields->equilibrium) &&
         read_components(doc, known, "equilibrium", potential_keys, fields->equilibrium_potential);
}

bool fields_read(const document *doc, const constants *known, bool needs_initial,
                 problem_fields *fields) {
  if (!read_scalars(doc, known, fields))
    return false;
  for (int side = 0; side < SIDES; side++) {
    const char *section = inflow_sections[side];
    inflow_fields *inflow = &fields->inflows[side];
    if (document_find(doc, section, NULL) &&
        !(read_gas(doc, known, section, fields->isothermal, inflow->primitives) &&
          read_field(document_find(doc, section, "where"), known, &inflow->where)))
      return false;
  }
  return (needs_initial
              ? read_gas(doc, known, "initial", fields->isothermal, fields->initial)
              : read_components(doc, known, "initial", primitive_keys, fields->initial)) &&
         read_components(doc, known, "initial", potential_keys, fields->potential) &&
         read_equilibrium(doc, known, fields) &&
         read_components(doc, known, "exact", primitive_keys, fields->exact) &&
         read_components(doc, known, "source", gravity_keys, fields->gravity) &&
         read_heating(doc, known, fields);
}

static void free_components(field *components, size_t count) {
  for (size_t c = 0; c < count; c++)
    expression_free(components[c].formula);
}

void fields_free(problem_fields *fields) {
  free_components(fields->initial, MOST_VARIABLES);
  free_components(fields->potential, 3);
  free_components(fields->equilibrium, MOST_VARIABLES);
  free_components(fields->equilibrium_potential, 3);
  free_components(fields->exact, MOST_VARIABLES);
  free_components(fields->gravity, 3);
  free_components(&fields->heating, 1);
  for (int side = 0; side < SIDES; side++) {
    free_components(fields->inflows[side].primitives, MOST_VARIABLES);
    free_components(&fields->inflows[side].where, 1);
  }
  cache_free(&fields->kept);
  *fields = (problem_fields){0};
}

bool fields_any_given(const field *components, size_t count) {
  for (size_t c = 0; c < count; c++)
    if (components[c].given)
      return true;
  return false;
}

bool fields_any_nonzero(const field *components, size_t count) {
  for (size_t c = 0; c < count; c++)
    if (components[c].formula && !expression_is_zero(components[c].formula))
      return true;
  return false;
}

/* Checks the points that are `active`, or all if that is NULL. */
static bool check_values(const field *component, const batch *at, const double *values,
                         bool positive, const int *active) {
  const double bound = positive ? 0 : -INFINITY;
  for (size_t i = 0; i < at->count; i++) {
    if ((values[i] > bound && values[i] < INFINITY) || (active && !active[i]))
      continue;
    const char *quantity = strcmp(component->given->key, "p") == 0 ? "the pressure" : "the density";
    failure_record("%s = %.60s: %s is %g at (x, y, z) = (%g, %g, %g), t = %g; it must be %s",
                   component->given->origin, component->given->value,
                   positive ? quantity : "the value", isnan(values[i]) ? NAN : values[i],
                   at->points[i], at->points[at->count + i], at->points[2 * at->count + i],
                   at->time, positive ? "positive and finite" : "finite");
    return false;
  }
  return true;
}

/* The first component with the same expression as component c, which may be c itself. */
static size_t first_twin(const field *components, size_t c) {
  size_t twin = 0;
  while (!components[twin].given ||
         strcmp(components[twin].given->value, components[c].given->value) != 0)
    twin++;
  return twin;
}

static int evaluate(const field *components, size_t count, batch at, const int *active,
                    double *values) {
  double least[MOST_VARIABLES] = {0};
  for (size_t c = 0; c < count && at.count > 0; c++) {
    if (!components[c].given)
      continue;
    double *row = values + c * at.count;
    const size_t twin = first_twin(components, c);
    if (twin < c)
      memcpy(row, values + twin * at.count, at.count * sizeof *row);
    least[c] = twin < c ? least[twin]
                        : expression_evaluate(components[c].formula, &at, components[c].kept, row);
    const bool positive = count == MOST_VARIABLES && (c == POSDIV_DENSITY || c == POSDIV_PRESSURE);
    const bool all_valid = positive ? least[c] > 0 : !isnan(least[c]);
    if (!all_valid && !check_values(&components[c], &at, row, positive, active))
      return 1;
  }
  return 0;
}

int fields_initial(void *context, double time, size_t count, const double *points, double *values) {
  const problem_fields *fields = context;
  return evaluate(fields->initial, MOST_VARIABLES, batch_of(time, count, points, NULL), NULL,
                  values);
}

int fields_potential(void *context, double time, size_t count, const double *points,
                     double *values) {
  const problem_fields *fields = context;
  return evaluate(fields->potential, 3, batch_of(time, count, points, NULL), NULL, values);
}

int fields_equilibrium(void *context, double time, size_t count, const double *points,
                       double *values) {
  const problem_fields *fields = context;
  return evaluate(fields->equilibrium, MOST_VARIABLES, batch_of(time, count, points, NULL), NULL,
                  values);
}

int fields_equilibrium_potential(void *context, double time, size_t count, const double *points,
                                 double *values) {
  const problem_fields *fields = context;
  return evaluate(fields->equilibrium_potential, 3, batch_of(time, count, points, NULL), NULL,
                  values);
}

int fields_exact(void *context, double time, size_t count, const double *points, double *values) {
  const problem_fields *fields = context;
  /* Stand-ins for an absent density or pressure; the summary omits the errors that they touch. */
  for (size_t i = 0; i < count; i++)
    values[POSDIV_DENSITY * count + i] = values[POSDIV_PRESSURE * count + i] = 1;
  return evaluate(fields->exact, MOST_VARIABLES, batch_of(time, count, points, NULL), NULL, values);
}

int fields_gravity(void *context, double time, size_t count, const double *points, double *values) {
  const problem_fields *fields = context;
  return evaluate(fields->gravity, 3, batch_of(time, count, points, NULL), NULL, values);
}

int fields_heating(void *context, double time, size_t count, const double *points,
                   const double *primitives, double *rates) {
  const problem_fields *fields = context;
  batch at = batch_of(time, count, points, primitives);
  at.scalars = (size_t)fields->scalars;
  return evaluate(&fields->heating, 1, at, NULL, rates + POSDIV_ENERGY * count);
}

int fields_inflow(void *context, double time, size_t count, const double *points,
                  double *primitives, int *active) {
  const inflow_fields *inflow = context;
  const batch at = batch_of(time, count, points, NULL);
  /* The density's row is free to hold the condition until the density is written. */
  if (inflow->where.given) {
    if (evaluate(&inflow->where, 1, at, NULL, primitives))
      return 1;
    for (size_t i = 0; i < count; i++)
      active[i] = primitives[i] != 0;
  }
  return evaluate(inflow->primitives, MOST_VARIABLES, at, active, primitives);
}
