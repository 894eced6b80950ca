#include "support/harness.h"

int main(void) {
  int ran = 0;
  int failed = 0;
  run_suite(CK_FORK_GETENV, &ran, &failed);
  return report_counts(ran, failed);
}
