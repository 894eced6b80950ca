/* The whole state in a host's hands. */
#include "support/client.h"
#include "support/harness.h"
#include "support/patchwork.h"
#include "support/shapes.h"

#include <math.h>

/* Places in a parcel, as doc/embedding.md gives them. */
enum { DEGREE_AT = 2, GAMMA_AT = 19, TIME_AT = 20, STEPS_AT = 23, FIRST_AT = 37, HEAD = 43 };

static staged empty_patches(scene setup, int cuts) {
  patchwork whole = {setup, cuts, 1, 1, .shift = 0};
  staged self = {setup, patchwork_mesh(&(member){.whole = &whole}), NULL};
  self.state = scene_empty_state(&setup, &self.mesh);
  return self;
}

/* Gives up the old one. */
static staged moved(staged old, int cuts) {
  staged made = empty_patches(old.setup, cuts);
  parcel_list parcels = parcels_export(old.mesh, old.state);
  ASSERT_OK(parcels_import(made.state, &parcels));
  parcels_free(&parcels);
  unstage(&old);
  return made;
}

START_TEST(a_run_restarted_on_other_patches_goes_on_bit_for_bit) {
  scene setup = scene_of_shape(_i);
  setup.sources = setup.degree == 2;
  staged unbroken = stage(setup);
  staged broken = stage(setup);
  scene_advance(&setup, unbroken.mesh, unbroken.state, 3);
  for (int cuts = 3; cuts > 0; --cuts) {
    broken = moved(broken, cuts);
    scene_advance(&setup, broken.mesh, broken.state, 1);
  }
  ck_assert_uint_eq(client_checksum(broken.state), client_checksum(unbroken.state));
  for (int i = POSDIV_STEPS; i <= POSDIV_ENERGY_DRIFT; ++i)
    ck_assert_double_eq(client_measure(broken.state, i), client_measure(unbroken.state, i));
  unstage(&unbroken);
  unstage(&broken);
}
END_TEST

static const scene SQUARE = {.dimension = 2, .degree = 2, .cells = {4, 6, 1}, .sides = "ppow"};

static void *take_over(void *given) {
  member *const self = given;
  const parcel_list *const all = self->whole->context;
  staged part = {SQUARE, patchwork_mesh(self), NULL};
  part.state = scene_empty_state(&SQUARE, &part.mesh);
  ASSERT_OK(self->rank == 2 ? posdiv_state_import_parcels(part.state, 0, NULL, NULL)
                            : parcels_import(part.state, all));
  scene_advance(&SQUARE, part.mesh, part.state, 1);
  staged unbroken = stage(SQUARE);
  scene_advance(&SQUARE, unbroken.mesh, unbroken.state, 2);
  ck_assert_uint_eq(client_checksum(part.state), client_checksum(unbroken.state));
  ck_assert_double_eq(client_measure(part.state, POSDIV_STEPS), 2);
  unstage(&unbroken);
  unstage(&part);
  return NULL;
}

START_TEST(a_rank_without_patches_learns_the_run_from_the_others) {
  staged first = stage(SQUARE);
  scene_advance(&SQUARE, first.mesh, first.state, 1);
  parcel_list parcels = parcels_export(first.mesh, first.state);
  patchwork whole = {SQUARE, 2, 3, 2, .context = &parcels};
  patchwork_run(&whole, take_over);
  parcels_free(&parcels);
  unstage(&first);
}
END_TEST

/* At degree 2 in 2D a slot has 6 modes of each of 6 variables, then 3 + 1 moments of each field. */
enum { SLOT = 44, ENERGY_AT = 30, X_FACE_AT = 36, Y_FACE_AT = 40 };

START_TEST(the_layout_is_the_documented_one) {
  staged run = stage(SQUARE);
  scene_advance(&SQUARE, run.mesh, run.state, 1);
  parcel_list parcels = parcels_export(run.mesh, run.state);
  const double *const parcel = parcels.data[0];
  ck_assert_uint_eq(parcels.lengths[0], HEAD + (5 * 7 + 6 * 8) * SLOT + 6 * 31);
  ck_assert(parcel[0] == 1 && parcel[DEGREE_AT] == 2 && parcel[GAMMA_AT] == 1.4 &&
            parcel[TIME_AT] == client_time(run.state) && parcel[STEPS_AT] == 1 &&
            parcel[FIRST_AT + 4] == 6);
  double modes[6][4][6];
  double faces[2][7 * 5];
  ASSERT_OK(posdiv_state_export_modes(run.state, POSDIV_ENERGY, &modes[0][0][0]));
  ASSERT_OK(posdiv_state_export(run.state, POSDIV_CONSERVED, NULL, NULL,
                                (double *[]){faces[0], faces[1]}, NULL));
  const double(*const slots)[5][SLOT] = (const double(*)[5][SLOT])(parcel + HEAD);
  ck_assert_mem_eq(&slots[5][3][ENERGY_AT], modes[5][3], sizeof modes[5][3]);
  ck_assert_double_eq(slots[2][4][X_FACE_AT], faces[0][2 * 5 + 4]);
  ck_assert_double_eq(slots[3][1][Y_FACE_AT], faces[1][3 * 4 + 1]);
  ck_assert_double_eq(slots[2][4][0], 0);
  parcels_free(&parcels);
  unstage(&run);
}
END_TEST

START_TEST(changed_parcels_are_refused_and_the_state_stays) {
  enum { DUAL = HEAD + 3 * 4 * SLOT, INNER = HEAD + 3 * SLOT };
  static const struct {
    int place;
    posdiv_status status;
    double value;
    const char *cause;
  } cases[] = {{0, POSDIV_ERROR_FORMAT, 2, "parcels[1] is not a parcel of format 1"},
               {DEGREE_AT, POSDIV_ERROR_ARGUMENT, 3, "another degree"},
               {4, POSDIV_ERROR_ARGUMENT, 5, "another mesh"},
               {13, POSDIV_ERROR_ARGUMENT, 2, "other boundaries"},
               {GAMMA_AT, POSDIV_ERROR_ARGUMENT, 0, "a gas from a callback"},
               {TIME_AT, POSDIV_ERROR_ARGUMENT, 9, "not of one moment"},
               {FIRST_AT, POSDIV_ERROR_FORMAT, 3, "damaged"},
               {INNER, POSDIV_ERROR_ARGUMENT, NAN, "do not cover cell (2, 1)"},
               {INNER, POSDIV_ERROR_INADMISSIBLE, -1, "cell (2, 1)"},
               {INNER + Y_FACE_AT, POSDIV_ERROR_DIVERGENCE, 7e-3, "not solenoidal"}};
  staged run = moved(stage(SQUARE), 2);
  parcel_list parcels = parcels_export(run.mesh, run.state);
  scene_advance(&SQUARE, run.mesh, run.state, 1);
  const uint64_t before = client_checksum(run.state);
  for (size_t i = 0; i < sizeof cases / sizeof *cases; ++i) {
    const double kept = parcels.data[1][cases[i].place];
    parcels.data[1][cases[i].place] = cases[i].value;
    ASSERT_FAILS(parcels_import(run.state, &parcels), cases[i].status, cases[i].cause);
    parcels.data[1][cases[i].place] = kept;
  }
  --parcels.lengths[3];
  ASSERT_FAILS(parcels_import(run.state, &parcels), POSDIV_ERROR_FORMAT, "cut short");
  ASSERT_FAILS(posdiv_state_export_parcel(run.state, 3, parcels.data[3], parcels.lengths[3]),
               POSDIV_ERROR_ARGUMENT, "capacity");
  ++parcels.lengths[3];
  parcels.data[1][DUAL + 4 * SLOT] *= 1.01;
  ASSERT_FAILS(parcels_import(run.state, &parcels), POSDIV_ERROR_ARGUMENT, "neighbours share");
  ck_assert_uint_eq(client_checksum(run.state), before);
  parcels_free(&parcels);
  unstage(&run);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("parcels", &tests);
  tcase_add_loop_test(tests, a_run_restarted_on_other_patches_goes_on_bit_for_bit, 0, 2 * SHAPES);
  tcase_add_test(tests, a_rank_without_patches_learns_the_run_from_the_others);
  tcase_add_test(tests, the_layout_is_the_documented_one);
  tcase_add_test(tests, changed_parcels_are_refused_and_the_state_stays);
  return suite;
}
