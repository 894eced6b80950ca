/* A ring is the cells of one grid that share their x and z. Sliding one along y is the exact
 * projection of its moved polynomials, which keeps its totals and the constraint. */
#ifndef PD_BLOCK_RING_H
#define PD_BLOCK_RING_H

#include "block/halo.h"
#include "numerics/mode_products.h"
#include "numerics/shear_map.h"

/* Some coefficients of each cell of a ring, in a block or in a message. */
typedef struct {
  double *data;
  ptrdiff_t step;   /* between coefficients */
  ptrdiff_t stride; /* between cells, or between strips of them */
  int lane_bits;    /* 0 unless the ring lies along the lanes */
  int first;        /* the slot of cell 0 */
} pd_ring;

static inline double *pd_ring_cell(const pd_ring *ring, int cell) {
  const int slot = cell + ring->first;
  return ring->data + (slot >> ring->lane_bits) * ring->stride +
         (slot & ((1 << ring->lane_bits) - 1));
}

static inline pd_ring pd_ring_from(pd_ring ring, int coefficient) {
  ring.data += coefficient * ring.step;
  return ring;
}

/* The whole bundles at slots x and z. */
pd_ring pd_block_ring(pd_block_grid block, int x, int z);

/* What stays the same for all rings. */
typedef struct {
  const pd_layout *layout; /* of any block: all span y */
  pd_grid grid;
  const pd_gas *gas;
  const pd_ranges *ranges;
  double strain;                    /* the slope along x of the distance, both as lengths */
  const pd_mode_products *products; /* needed with a strain */
} pd_slide_setup;

/* One term of a sum over rows. */
typedef struct {
  ptrdiff_t place; /* in doubles from the first row */
  double weight;
} pd_row_term;

/* A thread's room. A row holds one coefficient of all cells, starting PD_RING_LEAD early. */
typedef struct {
  pd_slide_setup setup;
  int cells;
  ptrdiff_t length; /* of a row */
  pd_shear_map map;
  int field_row;                /* the first of the reconstructed field, after the bundle's */
  int ends[PD_MAX_MHD_BUNDLE];  /* of each coefficient's terms; the fluid's are the density's */
  int piece_ends[2][PD_PIECES]; /* of the terms of a piece's mean, but for mode 0: fluid, field */
  pd_row_term *terms;
  double *rows;
  double *pieces; /* rows of how each piece's means differ from the cell's */
  double *added;  /* rows of the energy that the limiter adds to each piece's target */
  double *result;
} pd_slider;

enum { PD_RING_LEAD = PD_PIECES - 1 };

static inline double *pd_slider_row(const pd_slider *slider, int row) {
  return slider->rows + (ptrdiff_t)row * slider->length;
}

static inline double *pd_slider_field(const pd_slider *slider, int d, int mode) {
  const pd_layout *const layout = slider->setup.layout;
  return pd_slider_row(slider, slider->field_row +
                                   d * pd_mode_count(layout->dimension, layout->degree + 1) + mode);
}

size_t pd_slider_bytes(const pd_layout *layout);
pd_slider *pd_slider_start(const pd_slide_setup *setup, void *room);

/* Prepares for rings whose centres move by `distance` cells. */
void pd_slider_aim(pd_slider *slider, double distance);

/* Writes all but the x faces, also to the target's slots that repeat the first. `upper` has the
 * moments of the upper faces along x and z. Returns the sum of the energy that the limiter adds. */
double pd_slide_cells(pd_slider *slider, const pd_ring *bundles, const pd_ring *upper,
                      const pd_ring *target);

/* For a slot that holds only z faces. */
void pd_slide_z_faces(pd_slider *slider, const pd_ring *bundles, const pd_ring *target);

/* For the moments of x faces, which need an aim of their own. */
void pd_slider_aim_x_faces(pd_slider *slider, double distance);
void pd_slide_x_faces(pd_slider *slider, const pd_ring *faces, const pd_ring *target);

/* The parts of pd_slide_cells, on the rows. */
double pd_stretch_rows(const pd_slider *slider);
double pd_limit_rows(const pd_slider *slider);

/* Sums terms over `count` places from `rows`. */
void pd_sum_terms(const pd_row_term *begin, const pd_row_term *end, const double *rows, int count,
                  double *sum);

#endif
