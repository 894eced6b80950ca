/* The pattern of the driving force: random waves, as Legendre modes of the cells.
 *
 * It is a sum of products of a cosine or sine along each axis, so it is summed one axis at a time.
 * Its three levels end with the mesh's last axis, along which cells share a vector; a level that
 * the mesh lacks has one cell. */
#ifndef PD_TERMS_STIRRING_H
#define PD_TERMS_STIRRING_H

#include "block/layout.h"
#include "numerics/pack.h"

/* The arguments of posdiv_operator_set_driving. */
typedef struct {
  double power;
  double k_min;
  double k_max;
  double correlation_time;
  double solenoidal;
  int seed;
} pd_driving_settings;

typedef struct {
  int axis; /* negative if the mesh lacks it */
  int cells;
  double wavenumber; /* of the longest wave */
  int highest;       /* the most waves that fit */
  size_t waves;      /* the constant, then a cosine and a sine for each of those */
  size_t degrees;
  size_t places;   /* slots of the whole mesh, and a pack more */
  double *moments; /* [grid][degree][wave][place] */
} pd_stirring_level;

typedef struct {
  pd_driving_settings settings;
  int components; /* in 2D the force lies in the plane */
  int modes;
  unsigned char degree[PD_MAX_MODES][3]; /* along each level */
  pd_stirring_level level[3];
  double *amplitudes; /* [wave][wave][wave][component] */
} pd_stirring;

/* Checks the settings, but for the power. It starts as zeros, and must be released even after a
 * failure. */
posdiv_status pd_stirring_build(const posdiv_mesh *mesh, int degree,
                                const pd_driving_settings *settings, pd_stirring *stirring);
void pd_stirring_release(pd_stirring *stirring);

posdiv_status pd_stirring_set_time(pd_stirring *stirring, double time);

/* A thread's partial sums. Places count slots of the whole mesh. */
typedef struct {
  const pd_stirring *stirring;
  pd_grid grid;
  int plane_place; /* for which `plane` holds */
  double *plane;
  double *row;
} pd_stirring_sweep;

/* The room has this many bytes. */
size_t pd_stirring_room(const pd_stirring *stirring);
pd_stirring_sweep pd_stirring_begin(const pd_stirring *stirring, pd_grid grid, void *room);

/* Goes to places along the first two levels. */
void pd_stirring_enter_row(pd_stirring_sweep *sweep, int plane_place, int row_place);

/* The modes at a pack of places of that row, from this one on. */
void pd_stirring_modes(const pd_stirring_sweep *sweep, int place, pd_pack (*pattern)[3]);

#endif
