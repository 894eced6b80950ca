#include "support/harness.h"

#include <stdlib.h>

void run_suite(enum fork_status forking, int *ran, int *failed) {
  /* Check's own limit of 4 seconds would fail sound tests under sanitizers or on a busy machine. */
  (void)setenv("CK_DEFAULT_TIMEOUT", "600", 0);
  SRunner *const runner = srunner_create(test_suite());
  srunner_set_fork_status(runner, forking);
  srunner_run_all(runner, CK_ENV);
  *ran = srunner_ntests_run(runner);
  *failed = srunner_ntests_failed(runner);
  srunner_free(runner);
}
