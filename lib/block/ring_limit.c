/* What happens to a ring's cells before they slide: the strain winds up their field, and a limiter
 * makes each piece admissible. A target's average is a weighted mean of pieces, so it is too. */
#include "block/ring.h"

#include <math.h>
#include <string.h>

/* A piece keeps this share of its cell's density, as a node does. */
static const double DENSITY_SHARE = 0.25;

/* And this share of the internal energy, times its own share of the cell. */
static const double INTERNAL_SHARE = 0.1;

static double *mode_row(const pd_slider *slider, int v, int mode) {
  const pd_layout *const layout = slider->setup.layout;
  return pd_slider_row(slider, pd_average_at(layout->dimension, layout->degree, v) + mode);
}

static int mode_count(const pd_slider *slider) {
  return pd_mode_count(slider->setup.layout->dimension, slider->setup.layout->degree);
}

/* Rows repeat some cells. */
static bool counts(const pd_slider *slider, int place) {
  return place < slider->cells;
}

static double internal_of(const double *u) {
  double kinetic = 0;
  double magnetic = 0;
  for (int c = 0; c < 3; ++c) {
    kinetic += u[PD_MOMENTUM + c] * u[PD_MOMENTUM + c];
    magnetic += u[PD_FIELD + c] * u[PD_FIELD + c];
  }
  return u[PD_ENERGY] - 0.5 * (kinetic / u[PD_DENSITY] + magnetic);
}

typedef struct {
  const double *of[PD_VARIABLES];
} mean_rows;

static mean_rows means_of(const pd_slider *slider) {
  mean_rows means;
  for (int v = 0; v < PD_VARIABLES; ++v)
    means.of[v] = mode_row(slider, v, 0);
  return means;
}

static void read_mean(const mean_rows *means, int place, double *mean) {
  for (int v = 0; v < PD_VARIABLES; ++v)
    mean[v] = means->of[v][place];
}

static void add_row(int count, double factor, const double *restrict row, double *restrict sum) {
#pragma omp simd
  for (int i = 0; i < count; ++i)
    sum[i] += factor * row[i];
}

static void add_product(int count, double factor, const double *a, const double *b,
                        double *restrict sum) {
#pragma omp simd
  for (int i = 0; i < count; ++i)
    sum[i] += factor * a[i] * b[i];
}

static void wind_up(const pd_slider *slider, double strain) {
  const pd_layout *const layout = slider->setup.layout;
  const int count = slider->cells + PD_RING_LEAD;
  for (int m = 0; m < pd_mode_count(layout->dimension, layout->degree + 1); ++m)
    add_row(count, strain, pd_slider_field(slider, 0, m), pd_slider_field(slider, 1, m));
  add_row(count, strain, mode_row(slider, PD_FIELD, 0), mode_row(slider, PD_FIELD + 1, 0));
}

/* The energy gains strain Bx By, with By half way. In the average, the means' product keeps the
 * internal energy, and the rest may take half of that. Returns what this bound adds. */
static double add_work(const pd_slider *slider, const double *internal) {
  const pd_layout *const layout = slider->setup.layout;
  const pd_mode_products *const products = slider->setup.products;
  const double strain = slider->setup.strain;
  const int count = slider->cells + PD_RING_LEAD;
  const double *field[2][PD_MAX_MODES];
  for (int i = 0; i < 2 * PD_MAX_MODES; ++i)
    field[i % 2][i / 2] = mode_row(slider, PD_FIELD + i % 2, 0);
  PD_FOR_MODES (layout->dimension, layout->degree, mx, my, mz)
    for (int d = 0; d < 2 && mx + my + mz > 0; ++d)
      field[d][pd_mode_index(layout->dimension, layout->degree, mx, my, mz)] = pd_slider_field(
          slider, d, pd_mode_index(layout->dimension, layout->degree + 1, mx, my, mz));
  double *const rest = slider->added;
  memset(rest, 0, (size_t)count * sizeof *rest);
  for (int m = 0; m < products->modes; ++m) {
    double *const energy = mode_row(slider, PD_ENERGY, m);
    add_product(count, strain, field[0][m], field[1][0], energy);
    for (const pd_product_term *term = products->term + products->first[m];
         term < products->term + products->first[m + 1]; ++term)
      add_product(count, strain * term->weight, field[0][term->mode], field[1][term->varying],
                  m == 0 ? rest : energy);
  }
  double *const energy = mode_row(slider, PD_ENERGY, 0);
  double added = 0;
  for (int i = 0; i < count; ++i) {
    const double allowed = rest[i] > -0.5 * internal[i] ? rest[i] : -0.5 * internal[i];
    energy[i] += allowed;
    added += counts(slider, i) ? allowed - rest[i] : 0;
  }
  return added;
}

double pd_stretch_rows(const pd_slider *slider) {
  const double strain = slider->setup.strain;
  if (pd_is_isothermal(slider->setup.gas)) {
    wind_up(slider, strain);
    return 0;
  }
  const mean_rows means = means_of(slider);
  double *const internal = slider->pieces;
  for (int i = 0; i < slider->cells + PD_RING_LEAD; ++i) {
    double mean[PD_VARIABLES];
    read_mean(&means, i, mean);
    internal[i] = internal_of(mean);
  }
  wind_up(slider, 0.5 * strain);
  const double added = add_work(slider, internal);
  wind_up(slider, 0.5 * strain);
  return added;
}

/* All scalars share one set of rows. */
static double *piece_row(const pd_slider *slider, int piece, int v) {
  const int row = piece * (PD_VARIABLES + 1) + (v < PD_VARIABLES ? v : PD_VARIABLES);
  return slider->pieces + (ptrdiff_t)row * slider->length;
}

static void find_pieces(const pd_slider *slider, int v) {
  const pd_layout *const layout = slider->setup.layout;
  const bool field = pd_constrained(layout->dimension, v);
  const double *const rows =
      field ? pd_slider_field(slider, v - PD_FIELD, 0) : mode_row(slider, v, 0);
  int begin = field
                  ? slider->piece_ends[0][PD_PIECES - 1]
                  : slider->ends[pd_fluid_at(layout->dimension, layout->degree, PD_VARIABLES) - 1];
  for (int p = 0; p < slider->map.pieces; begin = slider->piece_ends[field][p++])
    pd_sum_terms(slider->terms + begin, slider->terms + slider->piece_ends[field][p], rows,
                 slider->cells + PD_RING_LEAD, piece_row(slider, p, v));
}

/* The largest share of the variation that leaves every piece admissible. The internal energy is
 * concave, so it lies above its chord. */
static double admissible_scale(const pd_slider *slider, int place, const double *mean) {
  const double spare = (1 - DENSITY_SHARE) * mean[PD_DENSITY];
  double thinnest = 1;
  for (int p = 0; p < slider->map.pieces; ++p)
    if (-piece_row(slider, p, PD_DENSITY)[place] * thinnest > spare)
      thinnest = -spare / piece_row(slider, p, PD_DENSITY)[place];
  if (pd_is_isothermal(slider->setup.gas))
    return thinnest;
  const double internal = internal_of(mean);
  double coldest = 1;
  for (int p = 0; p < slider->map.pieces; ++p) {
    double piece[PD_VARIABLES];
    for (int v = 0; v < PD_VARIABLES; ++v)
      piece[v] = mean[v] + thinnest * piece_row(slider, p, v)[place];
    const double lost = internal - internal_of(piece);
    const double allowed = (1 - INTERNAL_SHARE * slider->map.share[p]) * internal;
    if (lost * coldest > allowed)
      coldest = fmax(allowed / lost, 0);
  }
  return thinnest * coldest;
}

/* The constrained field cannot shrink, so each piece gets the energy that keeps its pressure. */
static double scale_cell(const pd_slider *slider, int place, const double *mean, double scale) {
  const pd_layout *const layout = slider->setup.layout;
  double added = 0;
  for (int v = 0; v < layout->variables; ++v)
    for (int m = 1; m < mode_count(slider) && !pd_constrained(layout->dimension, v); ++m)
      mode_row(slider, v, m)[place] *= scale;
  for (int p = 0; p < slider->map.pieces; ++p) {
    piece_row(slider, p, PD_DENSITY)[place] *= scale;
    for (int v = PD_FIELD; v < PD_FIELD + layout->dimension && !pd_is_isothermal(slider->setup.gas);
         ++v) {
      const double kept = (1 - scale) * piece_row(slider, p, v)[place];
      const double energy = slider->map.share[p] * kept *
                            (mean[v] + 0.5 * (1 + scale) * piece_row(slider, p, v)[place]);
      slider->added[p * slider->length + place] += energy;
      added += energy;
    }
  }
  return added;
}

/* Scales how the fraction varies, and leaves the gas alone. */
static void limit_scalar(const pd_slider *slider, int v) {
  const double *const range = slider->setup.ranges->of[v - PD_VARIABLES];
  const double *const density = mode_row(slider, PD_DENSITY, 0);
  double *const amount = mode_row(slider, v, 0);
  find_pieces(slider, v);
  for (int i = 0; i < slider->cells + PD_RING_LEAD; ++i) {
    const double fraction = amount[i] / density[i];
    double scale = 1;
    for (int p = 0; p < slider->map.pieces; ++p) {
      const double denser = piece_row(slider, p, PD_DENSITY)[i];
      const double excess = piece_row(slider, p, v)[i] - fraction * denser;
      const double room =
          (excess > 0 ? range[1] - fraction : fraction - range[0]) * (density[i] + denser);
      if (excess != 0 && fabs(excess) * scale > room)
        scale = room > 0 ? room / fabs(excess) : 0;
    }
    for (ptrdiff_t m = 1; scale < 1 && m < mode_count(slider); ++m) {
      const double uniform = fraction * density[m * slider->length + i];
      amount[m * slider->length + i] = uniform + scale * (amount[m * slider->length + i] - uniform);
    }
  }
}

double pd_limit_rows(const pd_slider *slider) {
  const mean_rows means = means_of(slider);
  double added = 0;
  memset(slider->added, 0, PD_PIECES * (size_t)slider->length * sizeof *slider->added);
  for (int v = 0; v < (pd_is_isothermal(slider->setup.gas) ? 1 : PD_VARIABLES); ++v)
    find_pieces(slider, v);
  for (int i = 0; i < slider->cells + PD_RING_LEAD; ++i) {
    double mean[PD_VARIABLES];
    read_mean(&means, i, mean);
    const double scale = admissible_scale(slider, i, mean);
    const double energy = scale < 1 ? scale_cell(slider, i, mean, scale) : 0;
    added += counts(slider, i) ? energy : 0;
  }
  for (int v = PD_VARIABLES; v < slider->setup.layout->variables; ++v)
    limit_scalar(slider, v);
  return added;
}
