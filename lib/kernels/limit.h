/* The positivity limiter that goes with the instance's node rule. */
#ifndef PD_KERNELS_LIMIT_H
#define PD_KERNELS_LIMIT_H

#include "kernels/instance.h"

#if PD_RULE == PD_RULE_RADAU
#include "kernels/limit_radau.h"
#else
#include "kernels/limit_paper.h"
#endif

#endif
