#include "numerics/pack.h"

#define PD_REAL pd_pack
#include "numerics/sampling_line.h"

/* Axes go from the last to the first. Moments then lie along the later axes of a line while
 * reducing, and along the earlier ones while evaluating. */
static void list_lines(const pd_sampling *sampling, bool reducing, pd_lines *lines) {
  lines->count = 0;
  for (int axis = sampling->dimension - 1, stride = 1; axis >= 0;
       --axis, stride *= sampling->line) {
    for (int i = 0; i < sampling->count; ++i) {
      int place[3];
      (void)pd_sampling_locate(sampling, i, place);
      int modes = sampling->degree + (reducing ? 1 : 2);
      for (int d = 0; d < 3; ++d)
        if ((reducing ? d > axis : d < axis) && place[d] < sampling->gauss)
          modes -= place[d];
      if (place[axis] != 0 || modes <= 0)
        continue;
      lines->line[lines->count].start = (short)i;
      lines->line[lines->count].stride = (short)stride;
      lines->line[lines->count++].modes = (short)modes;
    }
  }
}

void pd_pack_sampling_build(int dimension, int degree, bool ends, pd_pack_sampling *plan) {
  pd_sampling_build(dimension, degree, ends, &plan->sampling);
  list_lines(&plan->sampling, true, &plan->reducing);
  list_lines(&plan->sampling, false, &plan->evaluating);
  plan->modes = plan->wide_modes = 0;
  PD_FOR_MODES (dimension, degree + 1, mx, my, mz) {
    if (mx + my + mz <= degree)
      plan->wide[plan->modes++] = plan->wide_modes;
    plan->place[plan->wide_modes++] = pd_sampling_index(&plan->sampling, mx, my, mz);
  }
}

PD_INLINE void transform_with(const pd_pack_sampling *restrict plan, int gauss, bool reducing,
                              pd_pack *restrict tensor) {
  const pd_lines *const lines = reducing ? &plan->reducing : &plan->evaluating;
  for (int i = 0; i < lines->count; ++i) {
    pd_pack *const line = tensor + lines->line[i].start;
    if (reducing)
      pd_reduce_line(&plan->sampling, gauss, lines->line[i].modes, line, lines->line[i].stride);
    else
      pd_evaluate_line(&plan->sampling, gauss, lines->line[i].modes, line, lines->line[i].stride);
  }
}

/* The size of the default degree is spelt out, so that its loops unroll. */
PD_PACK_CLONES void pd_pack_reduce(const pd_pack_sampling *plan, pd_pack *tensor) {
  if (plan->sampling.gauss == 4)
    transform_with(plan, 4, true, tensor);
  else
    transform_with(plan, plan->sampling.gauss, true, tensor);
}

void pd_pack_project(const pd_pack_sampling *plan, pd_pack *samples, pd_pack *modes) {
  pd_pack_reduce(plan, samples);
  for (int m = 0; m < plan->modes; ++m)
    modes[m] = samples[plan->place[plan->wide[m]]];
}

PD_PACK_CLONES void pd_pack_evaluate(const pd_pack_sampling *plan, const pd_pack *modes,
                                     pd_pack *samples) {
  for (int m = 0; m < plan->wide_modes; ++m)
    samples[plan->place[m]] = modes[m];
  if (plan->sampling.gauss == 4)
    transform_with(plan, 4, false, samples);
  else
    transform_with(plan, plan->sampling.gauss, false, samples);
}
