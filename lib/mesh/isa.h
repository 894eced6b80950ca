/* The instruction set of a mesh. It fixes how many cells share a vector, and so the layout. */
#ifndef PD_MESH_ISA_H
#define PD_MESH_ISA_H

#include <posdiv/core.h>

typedef enum { PD_ISA_BASELINE, PD_ISA_AVX2, PD_ISA_AVX512, PD_ISA_COUNT } pd_isa;

/* The one that POSDIV_ISA names, or else the widest that this build and processor have. */
posdiv_status pd_isa_select(pd_isa *isa);
const char *pd_isa_name(pd_isa isa);

static inline int pd_isa_lanes(pd_isa isa) {
  return 2 << (int)isa;
}

#endif
