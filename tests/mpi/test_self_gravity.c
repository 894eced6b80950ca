/* Self-gravity does not depend on the ranks, and they share its memory. */
#include "support/client.h"
#include "support/harness.h"
#include "support/scene.h"

#include "scheme/stepper.h"
#include "terms/self_gravity.h"

#include <posdiv/mpi.h>

/* Some leave a rank with no lines to transform, or with a block of one cell. */
static const struct {
  scene setup;
  int ranks[3];
} CASES[] = {{{.dimension = 1, .degree = 7, .cells = {5}, .sides = "pp"}, {4}},
             {{.dimension = 1, .degree = 2, .cells = {300}, .sides = "wo"}, {4}},
             {{.dimension = 2, .degree = 2, .cells = {19, 17}, .sides = "pppp"}, {2, 2}},
             {{.dimension = 2, .degree = 2, .cells = {4, 1}, .sides = "oomm"}, {4, 1}},
             {{.dimension = 2, .degree = 4, .cells = {6, 7}, .sides = "ppio"}, {1, 4}},
             {{.dimension = 3, .degree = 2, .cells = {7, 6, 7}, .sides = "oooooo"}, {2, 1, 2}},
             {{.dimension = 3, .degree = 1, .cells = {4, 3, 5}, .sides = "ompppp", .sources = true},
              {2, 2, 1}}};

static posdiv_mesh *split_mesh(const scene *setup, const int *ranks) {
  posdiv_mesh *mesh = NULL;
  ASSERT_OK(posdiv_mesh_create_mpi(MPI_COMM_WORLD, ranks, setup->dimension, setup->cells,
                                   client_lower, client_upper, &mesh));
  return mesh;
}

static uint64_t checksum_of(scene setup, posdiv_mesh *mesh, int threads, double *energy) {
  posdiv_state *state = scene_state(&setup, &mesh);
  posdiv_stepper *stepper = scene_stepper(&setup, mesh);
  ASSERT_OK(posdiv_operator_set_self_gravity(stepper->cdg, 0.5));
  ASSERT_OK(posdiv_mesh_set_threads(mesh, threads));
  for (int step = 0; step < 2; ++step)
    ASSERT_OK(posdiv_stepper_step_towards(stepper, state, 1e3));
  ASSERT_OK(posdiv_operator_gravitational_energy(stepper->cdg, state, energy));
  const uint64_t checksum = client_checksum(state);
  ck_assert_double_lt(client_measure(state, POSDIV_DIV_B), 1e-12);
  posdiv_stepper_destroy(&stepper);
  posdiv_state_destroy(&state);
  posdiv_mesh_destroy(&mesh);
  return checksum;
}

START_TEST(ranks_and_threads_change_no_bit) {
  const scene *const setup = &CASES[_i].setup;
  double energy[2];
  const uint64_t split = checksum_of(*setup, split_mesh(setup, CASES[_i].ranks), 1, &energy[0]);
  ck_assert_uint_eq(split, checksum_of(*setup, NULL, 3, &energy[1]));
  ck_assert_double_eq(energy[0], energy[1]);
}
END_TEST

START_TEST(each_rank_holds_its_share_of_the_lattice) {
  posdiv_mesh *mesh = split_mesh(&(scene){.dimension = 3, .cells = {16, 16, 16}}, NULL);
  posdiv_operator *cdg = NULL;
  for (int side = 0; side < 6; ++side)
    ASSERT_OK(posdiv_mesh_set_boundary(mesh, (posdiv_side)side, POSDIV_OUTFLOW));
  ASSERT_OK(posdiv_operator_create(mesh, 2, &cdg));
  ASSERT_OK(posdiv_operator_set_self_gravity(cdg, 1));
  const pd_gravity_solver *const solver =
      &((const pd_self_gravity *)cdg->split[PD_SELF_GRAVITY])->field.solver;
  const pd_box *const boxes[] = {&solver->lines[0].box, &solver->lines[1].box,
                                 &solver->lines[2].box, &solver->potential.box, &solver->waves};
  for (int i = 0; i < 5; ++i) {
    double all = (double)pd_box_count(boxes[i]);
    MPI_Allreduce(MPI_IN_PLACE, &all, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    const double whole = (double)solver->lines[i < 3 ? i : 0].box.end[i < 3 ? i : 0];
    ck_assert_double_lt((double)pd_box_count(boxes[i]), 0.3 * all);
    ck_assert_double_lt(all, (i == 2 ? 5.5 : i == 1 ? 2.5 : 1.6) * whole * whole * whole);
  }
  posdiv_operator_destroy(&cdg);
  posdiv_mesh_destroy(&mesh);
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("self-gravity", &tests);
  if (!pd_fourier_available()) {
    report_skip("configured without FFTW");
    return suite;
  }
  tcase_add_loop_test(tests, ranks_and_threads_change_no_bit, 0, sizeof CASES / sizeof *CASES);
  tcase_add_test(tests, each_rank_holds_its_share_of_the_lattice);
  return suite;
}
