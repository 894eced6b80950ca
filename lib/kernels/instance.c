/* Compiled once for each instruction set, dimension, degree and variant. */
#include "kernels/instance.h"

#include "kernels/cos.h"
#include "kernels/stage.h"
#if !PD_MAPPED
#include "kernels/theorem.h"
#endif
#if PD_RULE == PD_RULE_RADAU
#include "kernels/divergence.h"
#include "kernels/isothermal.h"
#include "kernels/sources.h"
#include "kernels/survey.h"
#endif
#if PD_VARIANT == PD_RULE_RADAU
#include "kernels/increment.h"
#endif

const pd_kernels PD_KERNELS_NAME(PD_ISA, PD_DIM, PD_DEGREE, PD_VARIANT) = {
    .run =
        {
            [PD_KERNEL_STAGE] = run_stage,
#if !PD_MAPPED
            [PD_KERNEL_THEOREM] = run_theorem,
#endif
            [TUNED ? PD_KERNEL_TUNED_COS : PD_KERNEL_PAPER_COS] = run_cos,
#if PD_RULE == PD_RULE_RADAU
            [PD_KERNEL_DIVERGENCE] = run_divergence,
            [PD_KERNEL_SURVEY] = run_survey,
            [PD_KERNEL_PROBE] = run_probe,
            [PD_KERNEL_KICK] = run_kick,
            [PD_KERNEL_ISOTHERMAL] = run_isothermal,
#endif
#if PD_VARIANT == PD_RULE_RADAU
            [PD_KERNEL_INCREMENT] = run_increment,
#endif
        },
    .workspace_bytes = stage_workspace_bytes,
};
