#include "mesh/isa.h"

#include "core/error.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

const char *pd_isa_name(pd_isa isa) {
  static const char *const names[PD_ISA_COUNT] = {"baseline", "avx2", "avx512"};
  return names[isa];
}

static bool available(pd_isa isa) {
  bool usable[PD_ISA_COUNT] = {false};
#ifdef PD_HAVE_ISA_baseline
  usable[PD_ISA_BASELINE] = true;
#endif
#ifdef PD_HAVE_ISA_avx2
  usable[PD_ISA_AVX2] = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
#ifdef PD_HAVE_ISA_avx512
  usable[PD_ISA_AVX512] = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                          __builtin_cpu_supports("avx512vl");
#endif
  return usable[isa];
}

posdiv_status pd_isa_select(pd_isa *isa) {
  const char *const wanted = getenv("POSDIV_ISA");
  const bool any = wanted == NULL || wanted[0] == '\0';
  for (int i = PD_ISA_COUNT - 1; i >= 0; --i) {
    *isa = (pd_isa)i;
    if (!any && strcmp(wanted, pd_isa_name(*isa)) != 0)
      continue;
    if (available(*isa))
      return POSDIV_OK;
    if (!any)
      return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                     "POSDIV_ISA is '%s', which this processor or this build does not have",
                     wanted);
  }
  if (any)
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED, "this build has no kernels for this processor");
  return PD_FAIL(POSDIV_ERROR_ARGUMENT, "POSDIV_ISA is '%s'; it must be baseline, avx2 or avx512",
                 wanted);
}
