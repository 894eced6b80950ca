/* What the kernels of diffusion are given. Each grid diffuses itself: its gradients and fluxes are
 * polynomials on the other grid's cells, and their divergence comes back. */
#ifndef PD_KERNELS_DIFFUSION_JOB_H
#define PD_KERNELS_DIFFUSION_JOB_H

#include "kernels/launch.h"

/* Each is integrated on its own. */
typedef enum { PD_VISCOUS, PD_RESISTIVE, PD_CONDUCTIVE, PD_MIXING } pd_process_kind;

typedef struct {
  pd_process_kind kind;
  int scalar;         /* that is mixed */
  double diffusivity; /* the isotropic one */
  double parallel;    /* of conduction along the field */
} pd_process;

/* The passes, in the order of their use. What they report is in brackets. */
typedef enum {
  /* The values from own, ghosts included. (min_pressure: the averages' least temperature; field:
   * the largest mean value, in size.) */
  PD_PASS_VALUES,
  /* The fluxes, on the job's grid, from the other's values. (pace: the largest ratio of a flux's
   * density to a value's; field: the largest mean flux over its density.) */
  PD_PASS_FLUXES,
  /* output = own - weight div(flux), unless the output is NULL. (field: the largest mean of that
   * divergence over the density; limited: the cells that have lost too much heat.) */
  PD_PASS_UPDATE,
  PD_PASS_HOLD,   /* clears the fluxes that touch those cells */
  PD_PASS_SHARES, /* how much of the faces' amounts each cell can give and take */
  PD_PASS_MOVE    /* moves that much. (limited: the cells with amounts left.) */
} pd_diffusion_pass;

/* `size` vectors for each slot of a block, in the order of its layout. */
typedef struct {
  double *data;
  int size;
} pd_sheet;

/* A slot's values: the least density in the cell, a mark for the ghosts of inflows, the density's
 * modes, and then those of each value that diffuses. The field follows the temperature. */
enum { PD_LEAST_DENSITY, PD_INFLOW_MARK, PD_FIRST_MODE };

/* Shares are kept as these variables of a state of degree 0, which a wall does not turn. */
enum { PD_GIVING = PD_DENSITY, PD_TAKING = PD_ENERGY };

/* A flux's density is at most this many times the least that it acts on. */
enum { PD_MOST_CONTRAST = 4 };

typedef enum { PD_PROJECTION, PD_SLOPE, PD_CENTRE, PD_CROSSINGS } pd_crossing;

typedef struct {
  /* Gauss nodes from the centre up. */
  double basis[PD_MAX_DEGREE + 1][PD_MAX_DEGREE + 1];
  double moment[PD_MAX_DEGREE + 1][PD_MAX_DEGREE + 1];
  /* [m][l] is what mode l of a target's upper donor adds to its mode m; slopes are per cell. */
  double crossing[PD_CROSSINGS][PD_MAX_DEGREE + 1][PD_MAX_DEGREE + 1];
} pd_diffusion_tables;

enum { PD_EARLIER_FLUXES = 3 };

/* A pd_job's `sources` point to this. */
typedef struct {
  pd_diffusion_pass pass;
  pd_process process;
  const pd_diffusion_tables *tables;
  pd_sheet values;
  /* The flux becomes the job's weight times that of the values, plus these multiples of others. */
  pd_sheet flux;
  int earlier_count;
  const double *earlier[PD_EARLIER_FLUXES];
  double earlier_weight[PD_EARLIER_FLUXES];
  /* With `guarded`, the update of heat or a scalar leaves the means alone, and notes what should
   * cross each lower face. That of a velocity or field marks the cells to hold, by a share of 0. */
  bool guarded;
  pd_sheet amounts;
  double *amounts_left;
  pd_sheet shares;
  double bounds[2]; /* of the temperature or fraction */
} pd_diffusion_job;

PD_INLINE bool pd_moves_vector(const pd_process *process) {
  return process->kind == PD_VISCOUS || process->kind == PD_RESISTIVE;
}

PD_INLINE int pd_value_count(const pd_process *process) {
  return pd_moves_vector(process) ? 3 : process->parallel > 0 ? 4 : 1;
}

/* The fluxes are those of the energy or scalar along each axis, and then the entries of the stress
 * or the electric field. Each is stored once, for component c along d and for d along c. */
PD_INLINE int pd_pair_at(int dimension, int d, int c) {
  return dimension + (d == c ? (dimension > 1 ? 3 : 2) + d : d + c - 1);
}

PD_INLINE int pd_flux_count(int dimension, const pd_process *process) {
  if (!pd_moves_vector(process))
    return dimension;
  return pd_pair_at(dimension, 0, 0) + (process->kind == PD_VISCOUS ? dimension : 0);
}

const pd_term_kernel *pd_find_diffusion_kernel(pd_isa isa, int dimension, int degree);

#define PD_DIFFUSION_NAME_(isa, dimension, degree) pd_diffusion_##isa##_##dimension##_##degree
#define PD_DIFFUSION_NAME(isa, dimension, degree) PD_DIFFUSION_NAME_(isa, dimension, degree)

#endif
