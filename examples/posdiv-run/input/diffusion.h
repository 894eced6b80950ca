/* The [diffusion] section. */
#ifndef RUN_DIFFUSION_H
#define RUN_DIFFUSION_H

#include "input/fields.h"
#include "input/values.h"

#include <posdiv/terms.h>

enum { DIFFUSIVITIES = POSDIV_DIFFUSIVITY_SCALARS + 1 };

/* By posdiv_diffusivity, as the values are; then NULL. */
extern const char *const diffusion_keys[DIFFUSIVITIES + 1];

bool diffusion_read(const document *doc, const constants *known, const problem_fields *fields,
                    double *diffusivities);

#endif
