/* What the kernels are given and what they report. A kernel works on one tile, in one thread. */
#ifndef PD_KERNELS_JOB_H
#define PD_KERNELS_JOB_H

#include "block/layout.h"
#include "numerics/check_points.h"
#include "numerics/node_rule.h"
#include "physics/gas.h"

/* The nodes of up to `lanes` cells, as [variable][node][lane], with x the slowest node. */
typedef struct {
  pd_grid grid;
  int slot[3]; /* of lane 0 */
  int first_lane;
  int end_lane;
  int line;                /* nodes along an axis */
  const double *conserved; /* limited */
  const double *internal;  /* its internal energy */
  const double *shares;    /* each node's of its cell's volume on a mapped mesh, and else NULL */
  double *sum;             /* gets the result: nodes, which may be `conserved`, or bundles */
  double *room;            /* PD_SOURCE_ROOM doubles per node and lane */
} pd_node_batch;

enum { PD_SOURCE_ROOM = 4 + 6 * PD_VARIABLES };

/* How a stage keeps the scalars in their ranges. All but the last check the new averages. */
typedef enum {
  PD_BOUND_NODES,
  PD_BOUND_SHARES, /* also each donor's shares, which a long step at a sharp edge needs */
  PD_ONLY_CHECK,
  PD_UNBOUNDED
} pd_bounding;

typedef struct pd_job pd_job;
typedef struct pd_report pd_report;

struct pd_job {
  const posdiv_mesh *mesh;
  const pd_layout *layout;
  const pd_node_rule *rule;
  const pd_check_points *points; /* for PD_RULE_GAUSS with the positivity limiter */
  const pd_gas *gas;
  pd_grid grid;                  /* the one that is written, or read if none is */
  const double *own;             /* that grid's input */
  const double *donor;           /* the other grid's */
  const pd_layout *donor_layout; /* where the donor is a host's increments */
  double *output;                /* a stage's may be `own` */

  /* A stage sets output = base + weight (own + theta (other grid after a time tau - own) - base).
   */
  const double *base; /* NULL for weight 1 */
  double weight;
  double theta;
  double tau;
  bool positivity;
  bool repay;
  bool orbits; /* the run has sources, which may hold rotating gas on its orbit */
  const pd_ranges *ranges;
  double range_slack; /* relative */
  pd_bounding bounding;
  posdiv_status (*at_nodes)(const pd_job *job, const pd_node_batch *batch,
                            pd_report *report); /* or NULL */
  const void *sources;
  double time;
  double length; /* of a kick or of COS's damping, or that a probe looks ahead */

  double cos_constant; /* C_k */
};

struct pd_report {
  posdiv_status status;
  bool inadmissible; /* then the next six describe the first such cell */
  const pd_layout *bad_layout;
  pd_grid bad_grid;
  int bad_slot[3];
  double bad_density;
  double bad_internal;  /* or the amount of a scalar */
  int bad_scalar;       /* from 1, if that is at fault */
  double limited;       /* donor cells in which the positivity limiter acted */
  double unpaid_energy; /* per volume, summed over cells */
  double pace;          /* the largest relative rate of change by the sources */
  double damping;       /* and of restoring by them */
  double speed[PD_SPEEDS];
  double min_density;
  double min_pressure;
  double divergence; /* the larger of |div B| dx and the normal jump, bounded over whole cells */
  const pd_layout *divergent_layout;
  int divergent_slot[3];
  double field; /* the largest |B| of a cell's mean, or mode of a constrained component */
};

static inline void pd_take_part(pd_box *box, int d, int part, int parts) {
  const int64_t length = box->end[d] - box->begin[d];
  box->end[d] = box->begin[d] + (int)(length * (part + 1) / parts);
  box->begin[d] += (int)(length * part / parts);
}

/* A tile is a box of slots, except that along the last axis it counts strips of lanes. */
typedef void pd_kernel(const pd_job *job, const pd_box *tile, void *workspace, pd_report *report);

typedef enum {
  PD_KERNEL_STAGE,     /* steps 3 to 6 of the paper, on the targets in the face box */
  PD_KERNEL_THEOREM,   /* the theorem's wave speeds, from the donors of that stage */
  PD_KERNEL_PAPER_COS, /* steps 1 and 2, from own to output */
  PD_KERNEL_TUNED_COS,
  PD_KERNEL_SURVEY,     /* signal speeds and minima of own's averages */
  PD_KERNEL_DIVERGENCE, /* how far own's field is from the constraint */
  PD_KERNEL_PROBE,      /* at_nodes on own's averages */
  PD_KERNEL_KICK, /* copies own to output, and lets at_nodes change it from own's limited nodes */
  PD_KERNEL_INCREMENT,
  PD_KERNEL_ISOTHERMAL,
  PD_KERNEL_COUNT
} pd_kernel_name;

typedef struct {
  pd_kernel *run[PD_KERNEL_COUNT];
  /* For tiles up to this size along x and y. */
  size_t (*workspace_bytes)(int width, int depth, int scalars);
} pd_kernels;

/* Only the stage and the theorem depend on the rule. The paper's COS is compiled with its Gauss
 * rule, and all else with the Radau rule. Mapped meshes have a variant of their own, which lacks
 * the theorem and the increments, and another where an origin needs more nodes. */
enum { PD_MAPPED_VARIANT = 2, PD_ORIGIN_VARIANT, PD_VARIANTS };
const pd_kernels *pd_find_kernels(pd_isa isa, int dimension, int degree, int variant);

#define PD_KERNELS_NAME_(isa, dimension, degree, rule)                                             \
  pd_kernels_##isa##_##dimension##_##degree##_##rule
#define PD_KERNELS_NAME(isa, dimension, degree, rule) PD_KERNELS_NAME_(isa, dimension, degree, rule)

#endif
