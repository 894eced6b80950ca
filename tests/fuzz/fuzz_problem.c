/* Seeded mutations of the shipped problems. Each must be refused with a cause that names its
 * source, or give a problem whose values are in range and whose fields can be evaluated. */
#include "support/harness.h"
#include "support/random.h"

#include "base/failure.h"
#include "base/files.h"
#include "base/heap.h"
#include "input/problem.h"

#include <glob.h>
#include <math.h>
#include <stdlib.h>

enum { SEED = 6, ROUNDS_PER_PROBLEM = 120, CAPACITY = 16384 };

typedef struct sample {
  char bytes[CAPACITY];
  size_t size;
} sample;

static const char *const pieces[] = {"\n",
                                     "\r",
                                     " ",
                                     "\t",
                                     "=",
                                     ",",
                                     ";",
                                     "#",
                                     "[",
                                     "]",
                                     "(",
                                     ")",
                                     "\"",
                                     "?",
                                     ":",
                                     "&&",
                                     "-",
                                     "**",
                                     "1d",
                                     "1e999",
                                     "0/0",
                                     "min(",
                                     "sum()",
                                     "x",
                                     "rho",
                                     "%n",
                                     "\xEF\xBB\xBF",
                                     "\xFF\xFE",
                                     "\xC3",
                                     "\n[source]\nheating = ",
                                     "\n[output]\ndir = ",
                                     "\n[constants]\n",
                                     "\n[inflow.z_upper]\n"};

static size_t below(gsl_rng *random, size_t bound) {
  return bound ? gsl_rng_uniform_int(random, bound) : 0;
}

static void splice(sample *text, size_t at, size_t removed, const char *added, size_t length) {
  if (text->size + length > CAPACITY)
    return;
  memmove(text->bytes + at + length, text->bytes + at + removed, text->size - at - removed);
  memcpy(text->bytes + at, added, length);
  text->size = text->size - removed + length;
}

static void widen_to_utf16(sample *text) {
  if (2 * text->size > CAPACITY)
    return;
  for (size_t i = text->size; i-- > 0;) {
    text->bytes[2 * i] = text->bytes[i];
    text->bytes[2 * i + 1] = 0;
  }
  text->size *= 2;
}

static void mutate(sample *text, gsl_rng *random) {
  const sample before = *text;
  const size_t at = below(random, text->size);
  const size_t span = below(random, text->size - at < 40 ? text->size - at : 40);
  const char *piece = pieces[below(random, COUNT_OF(pieces))];
  const char byte = (char)below(random, 256);
  switch (below(random, 8)) {
  case 0:
    splice(text, at, span, "", 0);
    break;
  case 1:
    splice(text, at, span > 0, &byte, 1);
    break;
  case 2:
    splice(text, below(random, text->size), 0, before.bytes + at, span);
    break;
  case 3:
    for (size_t n = below(random, 300); n > 0; n--)
      splice(text, at, 0, piece, strlen(piece));
    break;
  case 4:
    widen_to_utf16(text);
    break;
  default:
    splice(text, at, 0, piece, strlen(piece));
  }
}

static void check_accepted(problem *task) {
  const mesh_options *mesh = &task->mesh;
  ck_assert(mesh->dimension >= 1 && mesh->dimension <= 3);
  for (int d = 0; d < mesh->dimension; d++)
    ck_assert(mesh->cells[d] >= 1 && mesh->lower[d] < mesh->upper[d]);
  ck_assert(task->sound_speed > 0 ? task->gamma == 1 : task->gamma > 1);
  ck_assert(task->end >= 0 && isfinite(task->end));
  double gas[MOST_VARIABLES] = {0};
  if (fields_initial(&task->fields, 0, 1, mesh->upper, gas) == 0)
    ck_assert(gas[POSDIV_DENSITY] > 0 && (gas[POSDIV_PRESSURE] > 0) == (task->sound_speed == 0));
  else
    ck_assert_ptr_nonnull(strstr(failure_message(), "initial."));
}

static bool is_accepted(const sample *text, const char *override) {
  document doc = {0};
  problem task = {0};
  failure_clear();
  const bool accepted = document_parse(&doc, "fuzz.ini", text->bytes, text->size) &&
                        document_override(&doc, override) && problem_read(&doc, true, &task);
  if (accepted)
    check_accepted(&task);
  else
    ck_assert_msg(strncmp(failure_message(), "fuzz.ini:", strlen("fuzz.ini:")) == 0 ||
                      strncmp(failure_message(), "command line:", strlen("command line:")) == 0,
                  "a refusal without its source: '%s'", failure_message());
  problem_free(&task);
  document_free(&doc);
  return accepted;
}

/* Returns how many of the mutations were accepted. */
static int fuzz_file(const char *path, gsl_rng *random) {
  static const char assignment[] = "initial.vz=max(x, 1d-3)*sin(2*pi*y)";
  sample original = {.size = 0};
  char *bytes = file_read(path, CAPACITY, &original.size);
  ck_assert_ptr_nonnull(bytes);
  memcpy(original.bytes, bytes, original.size);
  free(bytes);
  ck_assert_msg(is_accepted(&original, assignment), "%s: %s", path, failure_message());
  int accepted = 0;
  for (int round = 0; round < ROUNDS_PER_PROBLEM; round++) {
    sample text = original;
    sample override = {.size = 0};
    splice(&override, 0, 0, assignment, strlen(assignment));
    for (size_t n = 1 + below(random, 3); n > 0; n--)
      mutate(round % 4 ? &text : &override, random);
    override.bytes[override.size < CAPACITY ? override.size : CAPACITY - 1] = '\0';
    accepted += is_accepted(&text, override.bytes);
  }
  return accepted;
}

START_TEST(mutations_are_read_or_refused) {
  glob_t shipped;
  ck_assert_int_eq(glob(TEST_SOURCE_DIR "/examples/problems/*.ini", 0, NULL, &shipped), 0);
  gsl_rng *random = random_create(SEED);
  int accepted = 0;
  for (size_t i = 0; i < shipped.gl_pathc; i++)
    accepted += fuzz_file(shipped.gl_pathv[i], random);
  /* Both outcomes must be common, or the mutations are too mild or too harsh to test much. */
  const int rounds = (int)shipped.gl_pathc * ROUNDS_PER_PROBLEM;
  ck_assert_int_gt(accepted, rounds / 20);
  ck_assert_int_lt(accepted, rounds / 2);
  gsl_rng_free(random);
  globfree(&shipped);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *suite = suite_with_case("problem reader", &tests);
  tcase_add_test(tests, mutations_are_read_or_refused);
  return suite;
}
