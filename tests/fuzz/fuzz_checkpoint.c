/* Every damaged checkpoint is refused, and leaves the state as it was. */
#include "support/client.h"
#include "support/harness.h"
#include "support/random.h"
#include "support/scene.h"
#include "support/scratch.h"

#include <stdlib.h>

enum { TRIALS = 120, NOTE_SIZE = 64, TAIL = 100 };
enum { FLIP, FLIP_AT_THE_END, TRUNCATE, EXTEND, ZERO, CUT, SWAP, MUTATIONS };

static const char NOTE[NOTE_SIZE] = "[physics]\ngamma = 1.4\n";

/* Returns the new size. There is room for twice the old one. */
static size_t mutate(gsl_rng *random, int mutation, char *bytes, size_t size) {
  const size_t at = mutation == FLIP_AT_THE_END ? size - 1 - gsl_rng_uniform_int(random, TAIL)
                                                : gsl_rng_uniform_int(random, size);
  const size_t run = 1 + gsl_rng_uniform_int(random, size - at < 600 ? size - at : 600);
  switch (mutation) {
  case TRUNCATE:
    return at;
  case EXTEND:
    memcpy(bytes + size, bytes + at, size - at);
    return 2 * size - at;
  case ZERO:
    memset(bytes + at, 0, run);
    return size;
  case CUT:
    memmove(bytes + at, bytes + at + run, size - at - run);
    return size - run;
  case SWAP:
    memcpy(bytes + size, bytes + at, run);
    memmove(bytes + at, bytes + at + run / 2, run - run / 2);
    memcpy(bytes + at + run - run / 2, bytes + size, run / 2);
    return size;
  default:
    bytes[at] = (char)(bytes[at] ^ (1 << gsl_rng_uniform_int(random, 8)));
    return size;
  }
}

/* Damage to the coefficients alone does not stop these, but they may never give a wrong answer. */
static void check_description(const char *path, const scene *setup) {
  char note[NOTE_SIZE] = "";
  size_t length = 0;
  const posdiv_status status = posdiv_checkpoint_read_note(path, note, sizeof note, &length);
  ck_assert(status == POSDIV_OK ? strcmp(note, NOTE) == 0 : status == POSDIV_ERROR_FORMAT);
  int cells[3] = {0};
  ck_assert_int_eq(posdiv_checkpoint_describe(path, NULL, cells, NULL, NULL, NULL, NULL), status);
  ck_assert(status != POSDIV_OK || memcmp(cells, setup->cells, sizeof cells) == 0);
}

START_TEST(damage_is_refused) {
  const path_name folder = scratch_create();
  const path_name path = scratch_path(&folder, "checkpoint.h5");
  staged run = stage((scene){.dimension = 2, .degree = 3, .cells = {2, 2, 1}, .sides = "ppom"});
  ASSERT_OK(posdiv_checkpoint_write(run.state, path.text, NOTE));
  scene_advance(&run.setup, run.mesh, run.state, 1);
  const uint64_t before = client_checksum(run.state);
  size_t size = 0;
  char *const intact = read_bytes(path.text, &size);
  char *const bytes = malloc(2 * size);
  gsl_rng *const random = random_create(1 + _i);
  for (int trial = 0; trial < TRIALS;) {
    memcpy(bytes, intact, size);
    const size_t new_size = mutate(random, _i, bytes, size);
    if (new_size == size && memcmp(bytes, intact, size) == 0)
      continue;
    write_bytes(path.text, bytes, new_size);
    ASSERT_FAILS(posdiv_checkpoint_read(run.state, path.text), POSDIV_ERROR_FORMAT, "damaged");
    check_description(path.text, &run.setup);
    ++trial;
  }
  ck_assert_uint_eq(client_checksum(run.state), before);
  write_bytes(path.text, intact, size);
  ASSERT_OK(posdiv_checkpoint_read(run.state, path.text));
  gsl_rng_free(random);
  free(bytes);
  free(intact);
  unstage(&run);
  scratch_remove(&folder);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("checkpoint fuzz", &tests);
  tcase_add_loop_test(tests, damage_is_refused, 0, MUTATIONS);
  return suite;
}
