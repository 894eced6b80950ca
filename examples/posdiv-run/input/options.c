#include "input/options.h"

#include "base/failure.h"
#include "base/files.h"
#include "input/paths.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

const char options_help[] =
    "Usage: posdiv-run [--restart CHECKPOINT] [--quiet] [--overwrite] PROBLEM "
    "[section.key=value ...]\n"
    "       posdiv-run --from FILE [--quiet] [--overwrite] PROBLEM [section.key=value ...]\n"
    "       posdiv-run --list | --help | --version\n"
    "\n"
    "Solves an ideal MHD problem with libposdiv. PROBLEM is an INI file, or the name of a\n"
    "shipped one. Each section.key=value replaces that key of the file.\n"
    "\n"
    "  --restart CHECKPOINT  continue a run; without PROBLEM, use the one in the checkpoint\n"
    "  --from FILE           start a new run from a checkpoint, snapshot or HDF5 file of arrays,\n"
    "                        of any mesh and degree, in place of [initial]\n"
    "  --quiet, -q           print nothing but warnings and errors\n"
    "  --overwrite           replace the output of another run\n"
    "  --list                list the shipped problems\n"
    "  --help, -h            print this text\n"
    "  --version             print the version\n"
    "\n"
    "Examples:\n"
    "  posdiv-run orszag_tang mesh.cells=\"64 64\" scheme.degree=3\n"
    "  posdiv-run jet constants.mach=1e6 mesh.cells=\"100 150\" output.dir=fast_jet\n"
    "  posdiv-run --restart out/orszag_tang/checkpoint.h5 time.end=3\n"
    "  posdiv-run --from coarse/checkpoint.h5 orszag_tang mesh.cells=\"400 400\" time.end=3\n"
    "\n"
    "Output goes to out/NAME unless output.dir is set.\n"
    "Exit status: 0 done, 1 the run failed or was interrupted, 2 bad input,\n"
    "3 stopped by time.wall_limit, to be continued with --restart.\n";

static bool read_flags(int argc, char **argv, options *given) {
  static const struct option flags[] = {
      {"restart", required_argument, NULL, 'r'}, {"from", required_argument, NULL, 'f'},
      {"quiet", no_argument, NULL, 'q'},         {"overwrite", no_argument, NULL, 'o'},
      {"list", no_argument, NULL, 'l'},          {"help", no_argument, NULL, 'h'},
      {"version", no_argument, NULL, 'v'},       {NULL, 0, NULL, 0}};
  for (;;) {
    switch (getopt_long(argc, argv, ":qh", flags, NULL)) {
    case -1:
      return true;
    case 'r':
      free(given->checkpoint);
      given->checkpoint = path_with_home(optarg);
      break;
    case 'f':
      free(given->data);
      given->data = path_with_home(optarg);
      break;
    case 'q':
      given->quiet = true;
      break;
    case 'o':
      given->overwrite = true;
      break;
    case 'l':
      given->action = ACTION_LIST;
      break;
    case 'h':
      given->action = ACTION_HELP;
      break;
    case 'v':
      given->action = ACTION_VERSION;
      break;
    case ':':
      return FAIL("%s", optopt == 'r' ? "--restart needs the path of a checkpoint"
                                      : "--from needs the path of a file");
    default:
      if (optopt && strncmp(argv[optind - 1], "--", 2) != 0)
        return FAIL("unknown option '-%c'; see posdiv-run --help", optopt);
      return FAIL("unknown option '%s'; see posdiv-run --help", argv[optind - 1]);
    }
  }
}

static bool is_override(const char *argument) {
  return argument[strcspn(argument, "=/")] == '=' && !file_exists(argument);
}

bool options_parse(int argc, char **argv, options *given) {
  *given = (options){.action = ACTION_RUN};
  if (!read_flags(argc, argv, given))
    return false;
  int next = optind;
  if (next < argc && !is_override(argv[next]))
    given->problem = path_with_home(argv[next++]);
  given->overrides = argv + next;
  given->override_count = (size_t)(argc - next);
  if (given->data && given->checkpoint)
    return FAIL("--restart continues a run and --from starts a new one; give one of them");
  return given->action != ACTION_RUN || given->problem || given->checkpoint ||
         FAIL("no PROBLEM was given; see posdiv-run --help for the usage, or --list for the "
              "shipped problems");
}

void options_free(options *given) {
  free(given->problem);
  free(given->data);
  free(given->checkpoint);
}
