/* Gravity and the host's source terms at batches of points. A batch of gas holds the density, the
 * velocity, the field and the internal energy per volume, as [variable * count + point]. */
#ifndef PD_TERMS_SOURCES_H
#define PD_TERMS_SOURCES_H

#include "mesh/mesh.h"
#include "physics/variables.h"

#include <posdiv/geometry.h>
#include <posdiv/operator.h>

/* Self-gravity in the cell before an outflow's ghost: by axis, at its centre and its inner face. */
typedef struct {
  double at[3][2];
} pd_side_pull;

typedef struct {
  posdiv_field_fn gravity;
  void *gravity_context;
  posdiv_source_fn source;
  void *source_context;
  bool held_up; /* there is an equilibrium, so the gas beyond open sides does not fall */
  const posdiv_mesh *frame;    /* the mesh, if it rotates */
  const posdiv_mesh *comoving; /* the mesh, if velocities lack its shear flow; then also: */
  double offset;               /* its pd_shear_offset */
  int *fed;                    /* by variable, set to 1 once the source changes that */
  /* Only between self-gravity's two kicks: for each entry of the state's outside, and the time up
   * to which the first kick has acted. */
  const pd_side_pull *pulls;
  double pulled_until;
} pd_sources;

static inline bool pd_has_sources(const pd_sources *sources) {
  return sources->gravity != NULL || sources->source != NULL || sources->frame != NULL;
}

/* Both are relative rates. */
typedef struct {
  double fastest; /* at which the sources change the gas, or change with it */
  double damping; /* the fastest at which they restore it */
} pd_pace;

/* The scalars that a source may read. `find` gives [scalar * count + i] for point first + i. */
typedef struct {
  int scalars;
  void (*find)(const void *context, size_t first, size_t count, double *fractions);
  const void *context;
  size_t first; /* of the batch's points */
} pd_fractions;

/* Where, and in what gas, the sources act. */
typedef struct {
  const pd_sources *sources;
  const pd_gas *gas;
  int dimension;
  size_t count;
  const double *points;
  pd_fractions fractions;
  posdiv_coordinates coordinates;
} pd_source_batch;

/* The room that the calls below need, in doubles a point. */
enum { PD_RATE_ROOM = PD_VARIABLES };

posdiv_status pd_ask_gravity(const pd_source_batch *batch, double time, double *acceleration);

/* The time derivatives of the gas's own variables. Gravity changes only the velocity. */
posdiv_status pd_gas_rates(const pd_source_batch *batch, double time, const double *gas,
                           double *rates, double *room);

/* What is left of `rate`, the acceleration of point i along component c, once the centrifugal one
 * of curved coordinates has borne what it can. Gravity does not change gas on its orbit. */
double pd_unborne_rate(const pd_source_batch *batch, const double *gas, size_t i, int c,
                       double rate);

/* Turns the rates into the derivatives of the conserved variables. */
void pd_conserved_rates(size_t count, const double *gas, double *rates);

/* The size against which a change of variable v counts: the density, the internal energy, or the
 * speed or field that holds that energy. */
double pd_gas_scale(int v, double density, double internal);

#endif
