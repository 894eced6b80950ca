/* What the kernels of diffusion are given. Each grid diffuses itself: its gradients and fluxes are
 * polynomials on the other grid's cells, and their divergence comes back. */
#ifndef PD_KERNELS_DIFFUSION_JOB_H
#define PD_KERNELS_DIFFUSION_JOB_H

#include "kernels/launch.h"

/* Each is integrated on its own. */
typedef enum { PD_VISCOUS, PD_RESISTIVE, PD_CONDUCTIVE, PD_MIXING } pd_process_kind;

typedef struct {
  pd_process_kind kind;
  int scalar;           /* that is mixed */
  double diffusivity;   /* the isotropic one */
  double parallel;      /* of conduction along the field */
  const double *widths; /* the least of any cell, along each axis */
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

/* The kinds of crossing along an axis, which differ in their weights on a mapped mesh. A flux along
 * axis d has the kind PD_CROSS_FLUX + d, and is weighted by the area normal to that. */
enum { PD_CROSS_VOLUME, PD_CROSS_GRADIENT, PD_CROSS_BEND, PD_CROSS_FLUX };

/* Then come the fluxes of angular momentum, with the radius too. */
PD_INLINE int pd_torque_crossing(int dimension, int d) {
  return PD_CROSS_FLUX + dimension + d;
}

/* Then every form for the electric field's component e, with the length along that. */
PD_INLINE int pd_electric_crossing(int dimension, int e, pd_crossing form) {
  return PD_CROSS_FLUX + 2 * dimension + (dimension > 2 ? e * PD_CROSSINGS : 0) + (int)form;
}

#define PD_CROSSING_KINDS(dimension)                                                               \
  (PD_CROSS_FLUX + 2 * (dimension) + PD_CROSSINGS * (dimension) * ((dimension)-1) / 2)

PD_INLINE pd_crossing pd_crossing_form(int dimension, int axis, int kind) {
  const int electric = kind - pd_electric_crossing(dimension, 0, PD_PROJECTION);
  if (electric >= 0)
    return (pd_crossing)(electric % PD_CROSSINGS);
  return kind == PD_CROSS_GRADIENT || kind == PD_CROSS_FLUX + axis ||
                 kind == pd_torque_crossing(dimension, axis)
             ? PD_SLOPE
             : PD_PROJECTION;
}

/* A mapped cell has these along each axis: the crossings as [kind][donor's side][m][l], a solver
 * (numerics/weighted.h) for its volume, one for that at the Gauss nodes, and the volume there. */
PD_INLINE int pd_crossing_entries(int dimension, int order) {
  return (2 * PD_CROSSING_KINDS(dimension) + 2) * order * order + order;
}

/* By grid and axis, as [slot of the whole mesh][entry]; along the last axis as [entry][slot]. */
typedef struct {
  const double *cells[2][3];
  ptrdiff_t pitch;
} pd_mapped_crossings;

typedef struct {
  /* Gauss nodes from the centre up. */
  double basis[PD_MAX_DEGREE + 1][PD_MAX_DEGREE + 1];
  double moment[PD_MAX_DEGREE + 1][PD_MAX_DEGREE + 1];
  /* [m][l] is what mode l of a target's upper donor adds to its mode m; slopes are per cell. */
  double crossing[PD_CROSSINGS][PD_MAX_DEGREE + 1][PD_MAX_DEGREE + 1];
  pd_mapped_crossings mapped;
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

/* Curvature makes forces of the normal stresses along absent axes too. */
PD_INLINE int pd_flux_count(const posdiv_mesh *mesh, const pd_process *process) {
  if (!pd_moves_vector(process))
    return mesh->dimension;
  const int normal_stresses = pd_mesh_mapped(mesh) ? 3 : mesh->dimension;
  return pd_pair_at(mesh->dimension, 0, 0) + (process->kind == PD_VISCOUS ? normal_stresses : 0);
}

const pd_term_kernel *pd_find_diffusion_kernel(pd_isa isa, int dimension, int degree, bool mapped);

#define PD_DIFFUSION_NAME_(isa, dimension, degree, variant)                                        \
  pd_diffusion_##isa##_##dimension##_##degree##_##variant
#define PD_DIFFUSION_NAME(isa, dimension, degree, variant)                                         \
  PD_DIFFUSION_NAME_(isa, dimension, degree, variant)

#endif
