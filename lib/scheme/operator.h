/* The operator handle, and the stages that the stepper builds its steps from. */
#ifndef PD_SCHEME_OPERATOR_H
#define PD_SCHEME_OPERATOR_H

#include "state/state.h"
#include "terms/sources.h"

#include <posdiv/operator.h>

typedef struct pd_equilibrium pd_equilibrium;

/* What the paper's rule needs beyond the nodes. It follows the signal speeds. */
typedef struct {
  pd_cad_family *family;
  pd_cad cad;
  pd_check_points points;
} pd_decomposition;

enum { PD_DRIVING, PD_COOLING, PD_DIFFUSION, PD_SELF_GRAVITY, PD_SPLIT_TERMS };

struct posdiv_operator {
  int references;
  posdiv_mesh *mesh;
  int degree;
  pd_node_rule rule;
  pd_node_rule radau;              /* for kicks, whatever the rule is */
  pd_decomposition *decomposition; /* NULL with the Radau rule */
  pd_equilibrium *equilibrium;     /* or NULL */
  pd_sources sources;
  int fed[PD_VARIABLES];       /* what sources.fed points to */
  void *split[PD_SPLIT_TERMS]; /* each one's data, or NULL */
  posdiv_state *spare; /* takes the result of a host's own stage or limiting, until it succeeds */
};

/* output = base + weight (the Euler stage from input - base). */
typedef struct {
  const posdiv_state *input;
  const posdiv_state *base; /* NULL for weight 1 */
  double weight;
  double length;
  double tau; /* length / theta */
  double theta;
  const posdiv_limiter *positivity; /* or NULL */
  pd_bounding bounding;
  bool last;            /* it ends its grid's step */
  bool without_sources; /* they are split off */
  bool first;           /* as the first of a step does, it updates the outside to `source_time` */
  double source_time;   /* up to which the sources have acted on the input */
} pd_stage;

static inline pd_stage pd_first_stage(const posdiv_state *input) {
  return (pd_stage){.input = input, .weight = 1, .first = true, .source_time = input->time};
}

typedef struct {
  double summed;   /* of a_d / dx_d over the axes, to which a CFL number refers */
  double crossing; /* PD_CROSSING_RATE */
} pd_rates;

/* Finds the signal rates and fits the decomposition to them. It comes before the two calls below,
 * and serves for a whole step. All three are collective. */
posdiv_status pd_operator_prepare(posdiv_operator *cdg, const posdiv_state *state, pd_rates *rates);

/* The largest tau for which the theorem holds. The stage needs only its input, `first` and
 * `source_time`. */
posdiv_status pd_operator_theorem_tau(const posdiv_operator *cdg, const pd_stage *stage,
                                      double *tau);

/* The output, a state apart from the input and base, is overwritten also on failure. `pace` gets
 * that of the sources, also where an average is inadmissible. */
posdiv_status pd_operator_stage(const posdiv_operator *cdg, const pd_stage *stage,
                                posdiv_state *output, double *pace);

/* One grid's part of a stage, into that grid of `output`, which may be the input's. The input's
 * time is the other grid's. The report is this rank's, but for the pace. Collective. */
posdiv_status pd_operator_turn(const posdiv_operator *cdg, const pd_stage *stage, pd_grid grid,
                               const posdiv_state *output, pd_report *report);

/* Fails, naming `caller`, unless the state is filled and has the operator's mesh and degree. */
posdiv_status pd_operator_require_state(const posdiv_operator *cdg, const posdiv_state *state,
                                        const char *caller);

/* Makes the spare state if there is none yet. Collective. */
posdiv_status pd_operator_need_spare(posdiv_operator *cdg, const posdiv_state *model);

posdiv_status pd_check_theta(double theta);
posdiv_status pd_check_length(double length);

#endif
