/* posdiv-run: solves the ideal MHD problem that an INI file describes. */
#include "base/clocks.h"
#include "base/failure.h"
#include "base/parallel.h"
#include "input/catalog.h"
#include "run/run.h"

#include <stdio.h>
#include <stdlib.h>

static int inform(action wanted) {
  if (wanted == ACTION_LIST)
    return catalog_list() ? EXIT_SUCCESS : EXIT_RUN_FAILED;
  if (wanted == ACTION_HELP)
    (void)fputs(options_help, stdout);
  else
    printf("posdiv-run %s\n", posdiv_version());
  return EXIT_SUCCESS;
}

static int obey(int argc, char **argv) {
  options command;
  if (!options_parse(argc, argv, &command))
    return EXIT_BAD_INPUT;
  if (command.action != ACTION_RUN)
    return parallel_is_root() ? inform(command.action) : EXIT_SUCCESS;
  request work;
  const int exit_status = request_load(&work, &command) ? run_request(&work) : EXIT_BAD_INPUT;
  request_free(&work);
  return exit_status;
}

int main(int argc, char **argv) {
  (void)clocks_now();
  const int exit_status = parallel_start(&argc, &argv) ? obey(argc, argv) : EXIT_RUN_FAILED;
  if (parallel_any(exit_status != EXIT_SUCCESS && exit_status != EXIT_OUT_OF_TIME))
    failure_report();
  parallel_stop();
  return exit_status;
}
