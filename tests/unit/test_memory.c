/* The limits that the memory check finds, and what it counts against them. */
#include "support/client.h"
#include "support/harness.h"
#include "support/scratch.h"

#include "block/layout.h"
#include "core/pools.h"
#include "scheme/integrators.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <sys/stat.h>

#define MOUNT_1(top) "35 31 0:32 " top " /groups rw shared:9 - cgroup cgroup rw,cpu,memory\n"
#define MOUNT_2 "22 1 0:5 / / rw - ext4 /dev/a rw\n41 31 0:38 / /groups rw - cgroup2 cgroup2 rw\n"

/* The limit is 5000 bytes in each. */
static const struct {
  const char *groups;
  const char *mounts;
  const char *files[3][2];
} SYSTEMS[] = {
    {"0::/\n", MOUNT_2, {{"groups/memory.max", "5000\n"}}},
    {"0::/job/step/task\n",
     MOUNT_2,
     {{"groups/job/step/task/memory.max", "max\n"},
      {"groups/job/step/memory.max", "7000\n"},
      {"groups/job/memory.max", "5000\n"}}},
    {"5:pids:/other\n4:cpu,memory:/job/task\n0::/\n",
     MOUNT_1("/"),
     {{"groups/job/task/memory.limit_in_bytes", "9223372036854771712\n"},
      {"groups/job/memory.limit_in_bytes", "5000\n"},
      {"groups/other/memory.limit_in_bytes", "1000\n"}}},
    {"4:cpu,memory:/container/job\n",
     MOUNT_1("/container"),
     {{"groups/memory.limit_in_bytes", "7000\n"}, {"groups/job/memory.limit_in_bytes", "5000\n"}}}};

static void put_file(const path_name *root, const char *name, const char *text) {
  path_name path = scratch_path(root, name);
  for (char *slash = path.text + strlen(root->text); (slash = strchr(slash + 1, '/')) != NULL;) {
    *slash = '\0';
    (void)mkdir(path.text, 0700);
    *slash = '/';
  }
  write_bytes(path.text, text, strlen(text));
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place) {
  (void)about, (void)kind, (void)place;
  return remove(path);
}

START_TEST(every_enclosing_control_group_limits) {
  const path_name root = scratch_create();
  ck_assert_int_eq(pd_memory_pools(root.text).count, 1);
  put_file(&root, "proc/self/cgroup", SYSTEMS[_i].groups);
  put_file(&root, "proc/self/mountinfo", SYSTEMS[_i].mounts);
  for (int i = 0; i < 3 && SYSTEMS[_i].files[i][0] != NULL; ++i)
    put_file(&root, SYSTEMS[_i].files[i][0], SYSTEMS[_i].files[i][1]);
  ck_assert_double_eq(pd_memory_limit(root.text), 5000);
  ck_assert_int_eq(nftw(root.text, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
}
END_TEST

/* An operator makes the check without taking the memory. */
static posdiv_status try_share(int degree, double share) {
  const int copies = pd_integrator_of(pd_default_integrator(degree))->fork_after > 0 ? 4 : 3;
  const double bytes_a_cell = 2.0 * copies * PD_BUNDLE_SIZE(2, degree) * sizeof(double);
  const int side = (int)sqrt(share * pd_memory_limit("") / bytes_a_cell);
  posdiv_mesh *mesh = NULL;
  posdiv_operator *cdg = NULL;
  ASSERT_OK(posdiv_mesh_create(2, (int[]){side, side}, client_lower, client_upper, &mesh));
  const posdiv_status status = posdiv_operator_create(mesh, degree, &cdg);
  posdiv_operator_destroy(&cdg);
  posdiv_mesh_destroy(&mesh);
  return status;
}

START_TEST(every_register_of_the_default_integrator_counts) {
  ASSERT_OK(try_share(_i, 0.9));
  ASSERT_FAILS(try_share(_i, 1.05), POSDIV_ERROR_MEMORY, "GB of memory");
}
END_TEST

Suite *test_suite(void) {
  TCase *tests = NULL;
  Suite *const suite = suite_with_case("memory", &tests);
  tcase_add_loop_test(tests, every_enclosing_control_group_limits, 0,
                      sizeof SYSTEMS / sizeof *SYSTEMS);
  tcase_add_loop_test(tests, every_register_of_the_default_integrator_counts, 1, PD_MAX_DEGREE + 1);
  return suite;
}
