/* Compiled once for each instruction set, dimension, degree and node rule. */
#include "kernels/instance.h"

#include "kernels/cos.h"
#include "kernels/stage.h"
#include "kernels/theorem.h"
#if PD_RULE == PD_RULE_RADAU
#include "kernels/divergence.h"
#include "kernels/increment.h"
#include "kernels/isothermal.h"
#include "kernels/sources.h"
#include "kernels/survey.h"
#endif

const pd_kernels PD_KERNELS_NAME(PD_ISA, PD_DIM, PD_DEGREE, PD_RULE) = {
    .run =
        {
            [PD_KERNEL_STAGE] = run_stage,
            [PD_KERNEL_THEOREM] = run_theorem,
            [TUNED ? PD_KERNEL_TUNED_COS : PD_KERNEL_PAPER_COS] = run_cos,
#if PD_RULE == PD_RULE_RADAU
            [PD_KERNEL_DIVERGENCE] = run_divergence,
            [PD_KERNEL_SURVEY] = run_survey,
            [PD_KERNEL_PROBE] = run_probe,
            [PD_KERNEL_KICK] = run_kick,
            [PD_KERNEL_INCREMENT] = run_increment,
            [PD_KERNEL_ISOTHERMAL] = run_isothermal,
#endif
        },
    .workspace_bytes = stage_workspace_bytes,
};
