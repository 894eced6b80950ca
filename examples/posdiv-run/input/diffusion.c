#include "input/diffusion.h"

#include "base/failure.h"

const char *const diffusion_keys[DIFFUSIVITIES + 1] = {
    "viscosity", "resistivity", "conduction", "parallel_conduction", "scalars", NULL};

bool diffusion_read(const document *doc, const constants *known, const problem_fields *fields,
                    double *diffusivities) {
  for (int kind = 0; kind < DIFFUSIVITIES; kind++) {
    const setting *given = document_find(doc, "diffusion", diffusion_keys[kind]);
    const bool of_heat =
        kind == POSDIV_DIFFUSIVITY_CONDUCTION || kind == POSDIV_DIFFUSIVITY_PARALLEL_CONDUCTION;
    diffusivities[kind] = 0;
    if (!value_number(given, known, &diffusivities[kind]))
      return false;
    if (diffusivities[kind] < 0)
      return FAIL_AT(given, "must not be negative");
    if (diffusivities[kind] > 0 && of_heat && fields->isothermal)
      return FAIL_AT(given, "an isothermal gas has no heat to conduct");
  }
  return true;
}
