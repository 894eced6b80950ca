/* Seeded expressions, written with as few parentheses as possible, against the same operations in
 * C. They must agree to the bit, on grids and on scattered points, whether kept or not. */
#include "support/harness.h"
#include "support/random.h"

#include "base/failure.h"
#include "base/heap.h"
#include "expression/expression.h"

#include <math.h>
#include <stdlib.h>

enum { SEED = 12, ROUNDS = 1500, OPERATIONS = 14, POINTS = 24, TIMES = 2 };
enum { CHOICE, EITHER, BOTH, COMPARISON, SUM, PRODUCT, NEGATION, POWER, ATOM };

typedef struct term {
  char *text;
  int binding;
  double values[TIMES][POINTS];
} term;

typedef struct scene {
  gsl_rng *random;
  double points[3 * POINTS];
  double gas[POSDIV_MHD_VARIABLES * POINTS];
} scene;

static const double times[TIMES] = {0.3, 3};

static size_t below(const scene *at, size_t bound) {
  return gsl_rng_uniform_int(at->random, bound);
}

/* Few values, so that coordinates repeat and differences cancel. */
static double any_value(const scene *at) {
  static const double values[] = {3, 0.1, 0.5, 0.7, 10, 2};
  return values[below(at, COUNT_OF(values))];
}

static void place_points(scene *at) {
  static const size_t shapes[][3] = {{2, 3, 4}, {4, 6, 1}, {24, 1, 1}, {1, 2, 12}, {0, 0, 0}};
  const size_t *shape = shapes[below(at, COUNT_OF(shapes))];
  size_t stride = POINTS;
  for (size_t d = 0; d < 3; d++) {
    double line[POINTS];
    for (size_t i = 0; i < POINTS; i++)
      line[i] = any_value(at);
    stride /= shape[d] ? shape[d] : 1;
    for (size_t i = 0; i < POINTS; i++)
      at->points[d * POINTS + i] = line[shape[d] ? i / stride % shape[d] : i];
  }
  for (size_t i = 0; i < COUNT_OF(at->gas); i++)
    at->gas[i] = any_value(at);
}

static term any_atom(const scene *at) {
  const size_t pick = below(at, 9);
  const double number = any_value(at);
  term atom = {
      pick <= VARIABLE_GAS ? copy_of(variable_names[pick]) : formatted("%g", number), ATOM, {{0}}};
  for (size_t n = 0; n < TIMES; n++)
    for (size_t i = 0; i < POINTS; i++) {
      const double choices[] = {at->points[i], at->points[POINTS + i], at->points[2 * POINTS + i],
                                times[n], at->gas[i]};
      atom.values[n][i] = pick <= VARIABLE_GAS ? choices[pick] : number;
    }
  return atom;
}

static const struct {
  const char *pattern; /* the text before, between and after the operands, separated by $ */
  int binding;
  int least[3]; /* binding that each operand must have */
} operations[] = {{"$ + $", SUM, {SUM, PRODUCT}},
                  {"$-$", SUM, {SUM, PRODUCT}},
                  {"$*$", PRODUCT, {PRODUCT, NEGATION}},
                  {"$/$", PRODUCT, {PRODUCT, NEGATION}},
                  {"-$", NEGATION, {POWER}},
                  {"$^2", POWER, {ATOM}},
                  {"$**3", POWER, {ATOM}},
                  {"0.7^-$", NEGATION, {POWER}},
                  {"$ <= $", COMPARISON, {SUM, SUM}},
                  {"$ and $", BOTH, {BOTH, COMPARISON}},
                  {"$||$", EITHER, {EITHER, BOTH}},
                  {"$ ? $ : $", CHOICE, {EITHER, CHOICE, CHOICE}},
                  {"sin ($)", ATOM, {CHOICE}},
                  {"hypot($, $)", ATOM, {CHOICE, CHOICE}}};

static double operate(size_t operation, double a, double b, double c) {
  const double results[] = {a + b,
                            a - b,
                            a * b,
                            a / b,
                            -a,
                            a * a,
                            pow(a, 3),
                            pow(0.7, -a),
                            a <= b,
                            a != 0 && b != 0,
                            a != 0 || b != 0,
                            a != 0 ? b : c,
                            sin(a),
                            hypot(a, b)};
  return results[operation];
}

static term combine(size_t operation, const term *const operands[3]) {
  term result = {copy_of(""), operations[operation].binding, {{0}}};
  int used = 0;
  for (const char *c = operations[operation].pattern; *c; c++) {
    char *before = result.text;
    if (*c != '$') {
      result.text = formatted("%s%c", before, *c);
    } else {
      const bool loose = operands[used]->binding < operations[operation].least[used];
      result.text =
          formatted("%s%s%s%s", before, loose ? "(" : "", operands[used]->text, loose ? ")" : "");
      used++;
    }
    free(before);
  }
  for (size_t n = 0; n < TIMES; n++)
    for (size_t i = 0; i < POINTS; i++)
      result.values[n][i] = operate(operation, operands[0]->values[n][i], operands[1]->values[n][i],
                                    operands[2]->values[n][i]);
  return result;
}

static void compare(const scene *at, const term *wanted) {
  const constants none = {.count = 0};
  failure_clear();
  expression *formula = expression_compile(wanted->text, &none, OF_GAS, 1);
  if (!formula) {
    ck_assert_msg(!isfinite(wanted->values[0][0]), "%s: %s", wanted->text, failure_message());
    return;
  }
  cache kept = {0};
  cache_open(&kept, 1 << 16);
  for (size_t n = 0; n < 2 * TIMES; n++) {
    const double *right = wanted->values[n % TIMES];
    const batch points = batch_of(times[n % TIMES], POINTS, at->points, at->gas);
    double values[POINTS];
    const double least = expression_evaluate(formula, &points, n ? &kept : NULL, values);
    double right_least = INFINITY;
    for (size_t i = 0; i < POINTS; i++) {
      if (values[i] != right[i] && !(isnan(values[i]) && isnan(right[i])))
        ck_abort_msg("%s is %.17g, not %.17g", wanted->text, values[i], right[i]);
      right_least = isfinite(right[i]) && !isnan(right_least) ? fmin(right_least, right[i]) : NAN;
    }
    ck_assert(least == right_least || (isnan(least) && isnan(right_least)));
  }
  cache_free(&kept);
  expression_free(formula);
}

START_TEST(values_are_those_of_c) {
  scene at = {.random = random_create(SEED)};
  for (int round = 0; round < ROUNDS; round++) {
    term pool[3];
    place_points(&at);
    for (size_t i = 0; i < 3; i++)
      pool[i] = any_atom(&at);
    size_t last = 0;
    for (size_t left = 1 + below(&at, OPERATIONS); left > 0 && strlen(pool[last].text) < 300;
         left--) {
      term atom = any_atom(&at);
      const term *const choices[] = {&pool[0], &pool[1], &pool[2], &pool[last], &atom};
      const term *const operands[] = {choices[below(&at, 5)], choices[below(&at, 5)],
                                      choices[below(&at, 5)]};
      const term result = combine(below(&at, COUNT_OF(operations)), operands);
      last = below(&at, 3);
      free(pool[last].text);
      free(atom.text);
      pool[last] = result;
    }
    compare(&at, &pool[last]);
    for (size_t i = 0; i < 3; i++)
      free(pool[i].text);
  }
  gsl_rng_free(at.random);
}
END_TEST

/* Spoiling what was kept shows that it is used, and that nothing else is kept. */
START_TEST(a_steady_part_is_evaluated_once) {
  const constants none = {.count = 0};
  const double points[] = {0.5, 0.25, 0};
  expression *formula = expression_compile("t*sin(3*x + y)*2", &none, OF_PLACE_AND_TIME, 1);
  cache kept = {0};
  cache_open(&kept, 1 << 16);
  batch at = batch_of(1, 1, points, NULL);
  double value = 0;
  (void)expression_evaluate(formula, &at, &kept, &value);
  double numbers[6];
  const cache_key key = {formula, numbers, batch_describe(&at, 3, numbers)};
  double *sine = (double *)cache_find(&kept, key);
  ck_assert_ptr_nonnull(sine);
  ck_assert_double_eq(*sine, sin(1.75));
  *sine = 7;
  const size_t bytes = kept.bytes;
  at.time = 5;
  (void)expression_evaluate(formula, &at, &kept, &value);
  ck_assert_double_eq(value, 70);
  ck_assert_uint_eq(kept.bytes, bytes);
  cache_free(&kept);
  expression_free(formula);
}
END_TEST

START_TEST(the_cache_keeps_to_its_size) {
  cache kept = {0};
  cache_open(&kept, 1 << 13);
  const double values[100] = {0};
  int found = 0;
  for (int i = 0; i < 20; i++) {
    const cache_key key = {NULL, &(double){i}, 1};
    cache_add(&kept, key, values, COUNT_OF(values));
    found += cache_find(&kept, key) != NULL;
  }
  ck_assert_int_eq(found, 9);
  cache_free(&kept);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *suite = suite_with_case("expressions", &tests);
  tcase_add_test(tests, values_are_those_of_c);
  tcase_add_test(tests, a_steady_part_is_evaluated_once);
  tcase_add_test(tests, the_cache_keeps_to_its_size);
  return suite;
}
