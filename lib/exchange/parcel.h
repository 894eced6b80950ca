/* The layout of a parcel, as doc/embedding.md gives it. It is released, so it may only grow. */
#ifndef PD_EXCHANGE_PARCEL_H
#define PD_EXCHANGE_PARCEL_H

#include "state/state.h"

enum { PD_PARCEL_FORMAT = 1, PD_MAPPED_PARCEL_FORMAT = 2 };

/* A mapped mesh's parcels end with its coordinates, and along each axis its faces' mean place. */
enum { PD_PARCEL_MARKS = 4 };

/* What all parcels of one moment share. */
typedef struct {
  double format;
  double dimension;
  double degree;
  double variables;
  double cells[3];
  double lower[3];
  double upper[3];
  double boundaries[6];
  double gamma; /* 0 if a callback gives the gas, and minus the squared sound speed if isothermal */
  double time;
  double outside_known;
  double outside_time;
  pd_record record;
} pd_parcel_run;

typedef struct {
  pd_parcel_run run;
  double level;
  double first[3];
  double cells[3];
} pd_parcel_head;

enum { PD_PARCEL_HEAD = sizeof(pd_parcel_head) / sizeof(double) };

/* Where each part of a block's parcel starts, and the slots that it has. */
typedef struct {
  pd_box grid[2];
  size_t grid_at[2];
  pd_box outside[3][2];
  size_t outside_at[3][2];
  size_t doubles;
} pd_parcel_plan;

pd_parcel_run pd_parcel_run_of(const posdiv_state *part);
void pd_find_parcel_marks(const posdiv_mesh *mesh, double *marks);
pd_parcel_plan pd_plan_parcel(const pd_layout *layout);

/* The coefficients that a slot of the face box holds: a whole bundle, the moments of one face, or
 * none. */
void pd_held_coefficients(const pd_layout *layout, pd_grid grid, const int *slot, int *first,
                          int *end);

#endif
