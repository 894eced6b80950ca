#include "expression/expression.h"

#include "base/failure.h"
#include "base/heap.h"
#include "expression/grammar.h"
#include "expression/level.h"
#include "expression/syntax.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>

enum { MOST_LEVELS = NEEDS_ALL + 1, CACHE_LINE_DOUBLES = 8 };

/* A parser holds its stack and where its variables are, so each thread needs its own. */
typedef struct evaluator {
  muParserHandle_t parsers[MOST_LEVELS];
  double *registers;
  grid_view *views; /* of each part, for the batch in hand */
  double *room;
  size_t room_size;
} evaluator;

struct expression {
  parts cut;
  level levels[MOST_LEVELS]; /* each after those that it needs */
  int level_count;
  int first_varying;  /* the level after that of the constants */
  int first_unsteady; /* the first that needs more than the place */
  bool *outlasts;     /* by part: whether it is steady, and needed by the rest or as the result */
  int threads;
  evaluator evaluators[];
};

static bool is_steady(unsigned needs) {
  return needs != 0 && needs <= NEEDS_PLACE;
}

static void find_levels(expression *formula) {
  const parts *cut = &formula->cut;
  formula->outlasts = allocate((size_t)cut->count, sizeof *formula->outlasts);
  formula->outlasts[cut->whole] = true;
  for (unsigned needs = 0; needs <= NEEDS_ALL; needs++) {
    level found = level_of(cut, needs);
    for (int i = 0; needs > NEEDS_PLACE && i < found.input_count; i++)
      formula->outlasts[found.inputs[i]] = true;
    if (found.output_count > 0)
      formula->levels[formula->level_count++] = found;
    else
      level_free(&found);
    if (needs == 0)
      formula->first_varying = formula->level_count;
    if (needs == NEEDS_PLACE)
      formula->first_unsteady = formula->level_count;
  }
  for (int i = 0; i < cut->count; i++)
    formula->outlasts[i] &= cut->list[i].text && is_steady(cut->list[i].needs);
}

static bool prepare(expression *formula, evaluator *own) {
  const size_t count = (size_t)formula->cut.count;
  own->registers = allocate(count + CACHE_LINE_DOUBLES, sizeof *own->registers);
  own->views = allocate(count, sizeof *own->views);
  for (size_t i = 0; i < count; i++)
    own->views[i].values = &formula->cut.list[i].value;
  for (int l = 0; l < formula->level_count; l++) {
    own->parsers[l] = level_create_parser(&formula->levels[l], own->registers);
    if (mupError(own->parsers[l]))
      return FAIL("%.200s", mupGetErrorMsg(own->parsers[l]));
  }
  return true;
}

static void fix_constants(expression *formula) {
  const level *first = &formula->levels[0];
  const evaluator *own = &formula->evaluators[0];
  double *values = allocate((size_t)first->output_count, sizeof *values);
  level_evaluate(first, own->parsers[0], own->registers, own->views, (size_t[]){1, 1, 1}, values);
  for (int i = 0; i < first->output_count; i++)
    formula->cut.list[first->outputs[i]].value = values[i];
  free(values);
}

static const part *whole_of(const expression *formula) {
  return &formula->cut.list[formula->cut.whole];
}

static expression *assemble(parts cut, int threads) {
  expression *formula = allocate(1, sizeof *formula + (size_t)threads * sizeof(evaluator));
  formula->cut = cut;
  const part *whole = whole_of(formula);
  formula->threads = whole->needs ? threads : 1;
  find_levels(formula);
  bool ok = true;
  for (int i = 0; ok && i < formula->threads; i++)
    ok = prepare(formula, &formula->evaluators[i]);
  if (ok && formula->first_varying > 0)
    fix_constants(formula);
  if (ok && (isfinite(whole->value) || FAIL("the value is %s, not a finite number",
                                            isnan(whole->value) ? "NaN" : "infinite")))
    return formula;
  expression_free(formula);
  return NULL;
}

expression *expression_compile(const char *text, const constants *known, expression_kind kind,
                               int threads) {
  char *translated = syntax_translate(text);
  expression *formula = syntax_check(translated) && grammar_check(translated, known, kind)
                            ? assemble(parts_cut(translated, known), threads)
                            : NULL;
  free(translated);
  return formula;
}

void expression_free(expression *formula) {
  if (!formula)
    return;
  for (int i = 0; i < formula->threads; i++) {
    evaluator *own = &formula->evaluators[i];
    for (int l = 0; l < formula->level_count && own->parsers[l]; l++)
      mupRelease(own->parsers[l]);
    free(own->registers);
    free(own->views);
    free(own->room);
  }
  for (int l = 0; l < formula->level_count; l++)
    level_free(&formula->levels[l]);
  parts_free(&formula->cut);
  free(formula->outlasts);
  free(formula);
}

bool expression_is_zero(const expression *formula) {
  return !whole_of(formula)->needs && whole_of(formula)->value == 0;
}

bool expression_uses_time(const expression *formula) {
  return whole_of(formula)->needs & NEEDS_TIME;
}

bool expression_uses_place(const expression *formula) {
  return whole_of(formula)->needs & NEEDS_PLACE;
}

/* For the key, every level's values, and a copy of them to keep. */
static double *room_for(const expression *formula, evaluator *own, const batch *at) {
  size_t size = 3 * (at->count + 1);
  size_t shape[3];
  for (int l = formula->first_varying; l < formula->level_count; l++)
    size += 2 * (size_t)formula->levels[l].output_count *
            batch_shape(at, formula->levels[l].needs, shape);
  if (size > own->room_size) {
    own->room = reallocate(own->room, size, sizeof *own->room);
    own->room_size = size;
  }
  return own->room;
}

static void view_variables(evaluator *own, const batch *at) {
  for (int d = 0; d < 3; d++)
    own->views[d] = batch_coordinate(at, d);
  own->views[VARIABLE_TIME].values = &at->time;
  for (size_t v = 0; at->primitives && v < POSDIV_MHD_VARIABLES; v++)
    own->views[VARIABLE_GAS + v] = batch_view(at->primitives + v * at->count, at->shape);
  for (size_t s = 0; at->primitives && s < at->scalars; s++)
    own->views[VARIABLE_SCALARS + s] =
        batch_view(at->primitives + (POSDIV_MHD_VARIABLES + s) * at->count, at->shape);
}

/* Returns what is left of the room. */
static double *evaluate_levels(const expression *formula, evaluator *own, const batch *at,
                               int first, int end, double *room) {
  for (int l = first; l < end; l++) {
    const level *next = &formula->levels[l];
    size_t shape[3];
    const size_t size = batch_shape(at, next->needs, shape);
    level_evaluate(next, own->parsers[l], own->registers, own->views, shape, room);
    for (int i = 0; i < next->output_count; i++, room += size)
      own->views[next->outputs[i]] = batch_view(room, shape);
  }
  return room;
}

/* Points the views of the parts that outlast a batch at `packed`, after copying their values to
 * `copy` unless that is NULL. Returns the number of values. */
static size_t pack(const expression *formula, evaluator *own, const batch *at, const double *packed,
                   double *copy) {
  size_t total = 0;
  for (int l = formula->first_varying; l < formula->first_unsteady; l++) {
    const level *steady = &formula->levels[l];
    size_t shape[3];
    const size_t size = batch_shape(at, steady->needs, shape);
    for (int i = 0; i < steady->output_count; i++) {
      grid_view *view = &own->views[steady->outputs[i]];
      if (!formula->outlasts[steady->outputs[i]])
        continue;
      for (size_t n = 0; copy && n < size; n++)
        copy[total + n] = view->values[n];
      *view = batch_view(packed + total, shape);
      total += size;
    }
  }
  return total;
}

static double *evaluate_steady(const expression *formula, evaluator *own, const batch *at,
                               cache *kept, double *room) {
  const int first = formula->first_varying;
  if (!kept || first == formula->first_unsteady)
    return evaluate_levels(formula, own, at, first, formula->first_unsteady, room);
  const cache_key key = {formula, room, batch_describe(at, whole_of(formula)->needs, room)};
  const double *found = cache_find(kept, key);
  if (found) {
    (void)pack(formula, own, at, found, NULL);
    return room;
  }
  room = evaluate_levels(formula, own, at, first, formula->first_unsteady, room + key.count);
  const size_t count = pack(formula, own, at, room, room);
  cache_add(kept, key, room, count);
  return room + count;
}

static double least_if_finite(const double *values, size_t count) {
  double least = INFINITY;
  double zero_if_finite = 0;
#pragma omp simd reduction(min : least) reduction(+ : zero_if_finite)
  for (size_t i = 0; i < count; i++) {
    least = values[i] < least ? values[i] : least;
    zero_if_finite += 0 * values[i];
  }
  return least + zero_if_finite;
}

double expression_evaluate(const expression *formula, const batch *at, cache *kept,
                           double *values) {
  evaluator *own =
      (evaluator *)&formula->evaluators[formula->threads > 1 ? omp_get_thread_num() : 0];
  if (whole_of(formula)->needs) {
    view_variables(own, at);
    double *room = evaluate_steady(formula, own, at, kept, room_for(formula, own, at));
    (void)evaluate_levels(formula, own, at, formula->first_unsteady, formula->level_count, room);
  }
  const grid_view result = own->views[formula->cut.whole];
  size_t shape[3];
  batch_spread(at, result, values);
  return least_if_finite(result.values, batch_shape(at, whole_of(formula)->needs, shape));
}

bool expression_number(const char *text, const constants *known, double *value) {
  expression *formula = expression_compile(text, known, OF_CONSTANTS, 1);
  if (!formula)
    return false;
  *value = whole_of(formula)->value;
  expression_free(formula);
  return true;
}
