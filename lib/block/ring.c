/* pd_reconstruct's loops unroll for the commonest shape. */
#define PD_UNROLL _Pragma("GCC unroll 4")

#include "block/ring.h"

#include "numerics/pack.h"

#define PD_REAL pd_pack
#include "numerics/reconstruction.h"

#include <string.h>

/* Sums take this many cells at once. */
enum { RUN = 2 * PD_PACK };

pd_ring pd_block_ring(pd_block_grid block, int x, int z) {
  const pd_layout *const layout = block.layout;
  return (pd_ring){block.data + pd_offset(layout, (const int[]){x, 0, z}), layout->lanes,
                   layout->stride[1], layout->dimension == 2 ? layout->lane_bits : 0, 1};
}

static int face_modes(const pd_layout *layout) {
  return pd_mode_count(layout->dimension - 1, layout->degree);
}

static int wide_modes(const pd_layout *layout) {
  return pd_mode_count(layout->dimension, layout->degree + 1);
}

static int row_length(const pd_layout *layout) {
  return (layout->cells[1] + PD_RING_LEAD) / RUN * RUN + 2 * RUN;
}

static size_t row_count(const pd_layout *layout) {
  return (size_t)layout->size + 2 * (size_t)face_modes(layout) + 3 * (size_t)wide_modes(layout);
}

static size_t term_count(const pd_layout *layout) {
  const int sums = pd_mode_count(layout->dimension, layout->degree) +
                   3 * PD_COMPONENT_SIZE(layout->dimension, layout->degree) + 2;
  return (size_t)sums * PD_PIECES * (size_t)pd_mode_count(2, layout->degree + 1);
}

size_t pd_slider_bytes(const pd_layout *layout) {
  enum { CACHE_LINE = 64 };
  const size_t rows = row_count(layout) + PD_PIECES * (PD_VARIABLES + 2) + (size_t)layout->size;
  const size_t bytes = sizeof(pd_slider) + term_count(layout) * sizeof(pd_row_term) +
                       rows * (size_t)row_length(layout) * sizeof(double);
  return (bytes / CACHE_LINE + 1) * CACHE_LINE;
}

pd_slider *pd_slider_start(const pd_slide_setup *setup, void *room) {
  const pd_layout *const layout = setup->layout;
  pd_slider *const slider = room;
  slider->setup = *setup;
  slider->cells = layout->cells[1];
  slider->length = row_length(layout);
  slider->field_row = layout->size + 2 * face_modes(layout);
  slider->terms = (pd_row_term *)(slider + 1);
  slider->rows = (double *)(slider->terms + term_count(layout));
  slider->pieces = pd_slider_row(slider, (int)row_count(layout));
  slider->added = slider->pieces + (ptrdiff_t)PD_PIECES * (PD_VARIABLES + 1) * slider->length;
  slider->result = slider->added + (ptrdiff_t)PD_PIECES * slider->length;
  /* The padding is summed too, and subnormal leftovers there would be slow. */
  memset(slider->rows, 0, (size_t)(slider->result - slider->rows) * sizeof *slider->rows);
  pd_shear_map_start(layout->degree, &slider->map);
  return slider;
}

/* The source of some terms: rows of the modes of a polynomial, of which those with mz count. */
typedef struct {
  int row;
  int dimension;
  int degree;
  int mz;
  int mean_row; /* stands for mode 0 */
} polynomial_rows;

static int add_terms(pd_slider *slider, int count, polynomial_rows from, const double *weights,
                     int shift) {
  PD_FOR_MODES (2, from.degree - from.mz, mx, my, unused) {
    const int mode = pd_mode_index(from.dimension, from.degree, mx, my, from.mz);
    const int row = mode == 0 ? from.mean_row : from.row + mode;
    const double weight = weights[pd_plane_mode(mx, my)];
    if (weight != 0 && row >= 0)
      slider->terms[count++] = (pd_row_term){row * slider->length + shift, weight};
  }
  return count;
}

static int add_coefficient(pd_slider *slider, int count, int c) {
  const pd_layout *const layout = slider->setup.layout;
  const pd_coefficient *const target = layout->coefficient + c;
  const int d = target->variable - PD_FIELD;
  const int k = layout->degree;
  const bool face = target->role == PD_FACE_MOMENT;
  polynomial_rows from = {0, layout->dimension, k, target->degree[2], 0};
  if (face && d == 2)
    from = (polynomial_rows){pd_face_at(3, k, 2), 2, k, 0, 0};
  else if (target->role != PD_FLUID_MODE)
    from = (polynomial_rows){slider->field_row + d * wide_modes(layout), layout->dimension, k + 1,
                             target->degree[2], 0};
  from.mean_row = target->role == PD_AUXILIARY_AVERAGE ? c : from.row;
  for (int p = 0; p < slider->map.pieces && !(face && d == 0); ++p)
    count = add_terms(
        slider, count, from,
        face && d == 1 ? slider->map.face[p][target->degree[0]]
                       : slider->map.cell[p][pd_plane_mode(target->degree[0], target->degree[1])],
        PD_RING_LEAD - p);
  return count;
}

void pd_slider_aim(pd_slider *slider, double distance) {
  const pd_layout *const layout = slider->setup.layout;
  const int dimension = layout->dimension;
  const int k = layout->degree;
  int count = 0;
  pd_shear_map_build(distance, 0.5 * slider->setup.strain * layout->mesh->aspect[0][1],
                     &slider->map);
  for (int c = 0; c < pd_fluid_at(dimension, k, PD_VARIABLES); ++c) {
    if (c < pd_mode_count(dimension, k) || c >= pd_face_at(dimension, k, 0))
      count = add_coefficient(slider, count, c);
    slider->ends[c] = count;
  }
  for (int field = 0; field < 2; ++field) {
    for (int p = 0; p < PD_PIECES; ++p) {
      if (p < slider->map.pieces)
        count = add_terms(slider, count, (polynomial_rows){0, dimension, k + field, 0, -1},
                          slider->map.mean[p], 0);
      slider->piece_ends[field][p] = count;
    }
  }
}

void pd_slider_aim_x_faces(pd_slider *slider, double distance) {
  const pd_layout *const layout = slider->setup.layout;
  const int dimension = layout->dimension - 1;
  const int k = layout->degree;
  int count = 0;
  pd_shear_map_build(distance, 0, &slider->map);
  PD_FOR_MODES (dimension, k, my, mz, unused) {
    for (int p = 0; p < 2; ++p)
      for (int source = 0; source <= k - mz; ++source)
        slider->terms[count++] = (pd_row_term){
            pd_mode_index(dimension, k, source, mz, 0) * slider->length + PD_RING_LEAD - p,
            slider->map.cell[p][pd_plane_mode(0, my)][pd_plane_mode(0, source)]};
    slider->ends[pd_mode_index(dimension, k, my, mz, 0)] = count;
  }
}

PD_PACK_CLONES static void sum_terms(const pd_row_term *begin, const pd_row_term *end,
                                     const double *rows, int count, double *sum) {
  for (int i = 0; i < count; i += RUN) {
    pd_pack sums[2] = {{0}, {0}};
    for (const pd_row_term *term = begin; term < end; ++term) {
      const pd_pack *const source = (const pd_pack *)(rows + term->place + i);
      sums[0] += term->weight * source[0];
      sums[1] += term->weight * source[1];
    }
    *(pd_pack *)(sum + i) = sums[0];
    *(pd_pack *)(sum + i + PD_PACK) = sums[1];
  }
}

void pd_sum_terms(const pd_row_term *begin, const pd_row_term *end, const double *rows, int count,
                  double *sum) {
  sum_terms(begin, end, rows, count, sum);
}

/* Row place i gets the cell whose piece 0 lands in cell i - PD_RING_LEAD. */
static void load(const pd_slider *slider, const pd_ring *from, int count, int row) {
  const int cells = slider->cells;
  const ptrdiff_t length = slider->length;
  const ptrdiff_t step = from->step;
  double *const rows = pd_slider_row(slider, row);
  int cell = (cells - (slider->map.first + PD_RING_LEAD) % cells) % cells;
  for (int i = 0; i <= cells + PD_RING_LEAD; ++i, cell = cell + 1 < cells ? cell + 1 : 0) {
    const double *const source = pd_ring_cell(from, cell);
    for (ptrdiff_t c = 0; c < count; ++c)
      rows[c * length + i] = source[c * step];
  }
}

static void store(const pd_slider *slider, int first, int end, const pd_ring *target) {
  const ptrdiff_t length = slider->length;
  const ptrdiff_t step = target->step;
  for (int slot = 0; slot <= slider->cells + (slider->setup.grid == PD_DUAL); ++slot) {
    double *const stored = pd_ring_cell(target, slot);
    const double *const result = slider->result + slot % slider->cells;
    for (ptrdiff_t c = first; c < end; ++c)
      stored[c * step] = result[c * length];
  }
}

/* Gives coefficient c the terms of coefficient `like`, with the rows from `row` on. */
static void find_coefficient(const pd_slider *slider, int c, int like, int row) {
  sum_terms(slider->terms + (like == 0 ? 0 : slider->ends[like - 1]),
            slider->terms + slider->ends[like], pd_slider_row(slider, row), slider->cells,
            slider->result + (ptrdiff_t)c * slider->length);
}

PD_INLINE void gather(const pd_slider *slider, int row, int place, int count, pd_pack *packs) {
  for (int c = 0; c < count; ++c)
    packs[c] = *(const pd_pack *)(pd_slider_row(slider, row + c) + place);
}

PD_INLINE void reconstruct_shape(const pd_slider *slider, int dimension, int k) {
  enum { FACE = PD_MODE_COUNT(2, PD_MAX_DEGREE_3D) };
  const pd_layout *const layout = slider->setup.layout;
  const int faces = pd_mode_count(dimension - 1, k);
  pd_pack stored[3][PD_MAX_MODES] = {{{0}}};
  pd_pack upper[3][FACE] = {{{0}}};
  const pd_field_moments moments = {{stored[0], stored[1], stored[2]},
                                    {upper[0], upper[1], upper[2]},
                                    {stored[0] + faces, stored[1] + faces, stored[2] + faces}};
  for (int i = 0; i < slider->cells + PD_RING_LEAD; i += PD_PACK) {
    for (int d = 0; d < dimension; ++d) {
      const int row = pd_face_at(dimension, k, d);
      gather(slider, row, i, PD_COMPONENT_SIZE(dimension, k), stored[d]);
      gather(slider, d == 1 ? row : layout->size + d / 2 * faces, i + (d == 1), faces, upper[d]);
    }
    PD_UNROLL
    for (int d = 0; d < dimension; ++d) {
      pd_pack modes[PD_MAX_MODES];
      pd_reconstruct(dimension, k, layout->mesh->aspect, &moments, d, modes);
      double *const rows = pd_slider_field(slider, d, 0) + i;
      for (ptrdiff_t m = 0; m < pd_mode_count(dimension, k + 1); ++m)
        *(pd_pack *)(rows + m * slider->length) = modes[m];
    }
  }
}

static void reconstruct(const pd_slider *slider) {
  const pd_layout *const layout = slider->setup.layout;
  if (layout->dimension == 3 && layout->degree == 2)
    reconstruct_shape(slider, 3, 2);
  else
    reconstruct_shape(slider, pd_dimension(layout), layout->degree);
}

double pd_slide_cells(pd_slider *slider, const pd_ring *bundles, const pd_ring *upper,
                      const pd_ring *target) {
  const pd_layout *const layout = slider->setup.layout;
  const int dimension = layout->dimension;
  const int k = layout->degree;
  const int modes = pd_mode_count(dimension, k);
  load(slider, bundles, layout->size, 0);
  for (int i = 0; i < dimension - 1; ++i)
    load(slider, upper + i, face_modes(layout), layout->size + i * face_modes(layout));
  reconstruct(slider);
  double added = slider->setup.strain == 0 ? 0 : pd_stretch_rows(slider);
  added += pd_limit_rows(slider);
  for (int v = 0; v < layout->variables; ++v)
    for (int m = 0, row = pd_fluid_at(dimension, k, v); m < modes && !pd_constrained(dimension, v);
         ++m)
      find_coefficient(slider, row + m, m, row);
  for (int c = pd_inner_at(dimension, k, 0); c < pd_fluid_at(dimension, k, PD_VARIABLES); ++c)
    find_coefficient(slider, c, c, 0);
  double *const energy =
      slider->result + (ptrdiff_t)pd_fluid_at(dimension, k, PD_ENERGY) * slider->length;
  for (int p = 0; p < slider->map.pieces; ++p)
    for (int i = 0; i < slider->cells; ++i)
      energy[i] += slider->added[p * slider->length + PD_RING_LEAD - p + i];
  store(slider, 0, pd_face_at(dimension, k, 0), target);
  store(slider, pd_inner_at(dimension, k, 0), layout->size, target);
  return added;
}

void pd_slide_z_faces(pd_slider *slider, const pd_ring *bundles, const pd_ring *target) {
  const pd_layout *const layout = slider->setup.layout;
  const int first = pd_face_at(3, layout->degree, 2);
  const pd_ring faces = pd_ring_from(*bundles, first);
  load(slider, &faces, face_modes(layout), first);
  for (int c = first; c < first + face_modes(layout); ++c)
    find_coefficient(slider, c, c, 0);
  store(slider, first, first + face_modes(layout), target);
}

void pd_slide_x_faces(pd_slider *slider, const pd_ring *faces, const pd_ring *target) {
  const int count = face_modes(slider->setup.layout);
  load(slider, faces, count, 0);
  for (int c = 0; c < count; ++c)
    find_coefficient(slider, c, c, 0);
  store(slider, 0, count, target);
}
