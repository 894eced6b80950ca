/* posdiv-run: solves the ideal MHD problem that an INI file describes. */
#include "base/clocks.h"
#include "base/failure.h"
#include "base/parallel.h"
#include "base/warnings.h"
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

static int solve(const options *command) {
  request work;
  const int exit_status = request_load(&work, command) ? run_request(&work) : EXIT_BAD_INPUT;
  warnings_print();
  request_free(&work);
  return exit_status;
}

static int obey(int argc, char **argv) {
  options command;
  int exit_status = EXIT_SUCCESS;
  if (!options_parse(argc, argv, &command))
    exit_status = EXIT_BAD_INPUT;
  else if (command.action == ACTION_RUN)
    exit_status = solve(&command);
  else if (parallel_is_root())
    exit_status = inform(command.action);
  options_free(&command);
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
