/* Cell average decompositions on [-1, 1]^dimension, exact on polynomials of total degree k:
 *
 *   mean = sum over d of face_weight[d] * (mean on lower face d + mean on upper face d)
 *        + sum over s of weight[s] * value at node[s]
 *
 * The scheme applies one to each quadrant of a source cell. */
#ifndef PD_NUMERICS_CAD_H
#define PD_NUMERICS_CAD_H

#include <posdiv/core.h>
#include <posdiv/operator.h>

enum { PD_CAD_MAX_NODES = 256 };

typedef struct {
  double omega;          /* the least of face_weight[d] / share[d] */
  double face_weight[3]; /* at least omega * share[d] */
  int count;             /* the inner nodes, closed under reflection of each axis */
  double node[PD_CAD_MAX_NODES][3];
  double weight[PD_CAD_MAX_NODES];
} pd_cad;

/* What can be worked out before the wave speeds are known. */
typedef struct pd_cad_family pd_cad_family;

/* `kind` is POSDIV_CAD_OPTIMAL or POSDIV_CAD_ZHANG_SHU. */
posdiv_status pd_cad_family_create(posdiv_cad kind, int dimension, int degree,
                                   pd_cad_family **family);
void pd_cad_family_destroy(pd_cad_family *family);

/* The decomposition for share[d] = (a_d / dx_d) / sum(a / dx), verified. It depends on nothing but
 * its arguments, and allocates nothing. */
posdiv_status pd_cad_build(const pd_cad_family *family, const double *share, pd_cad *cad);

#endif
