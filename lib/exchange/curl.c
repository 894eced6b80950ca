#include "exchange/curl.h"

#include "exchange/arrays.h"
#include "exchange/mapped_curl.h"
#include "exchange/mapped_parts.h"
#include "exchange/primitive_modes.h"
#include "numerics/overlap.h"
#include "numerics/quadrature.h"

#include <string.h>

enum { FACE_MODES = PD_MODE_COUNT(2, PD_MAX_DEGREE_3D), QUARTERS = 4 };

struct pd_curl {
  const posdiv_state *state;
  const pd_pack_sampling *plan;
  int first;
  /* By normal, part of the face, moment on the face, and mode of the dual cell over that part. */
  double trace[3][QUARTERS][FACE_MODES][PD_MAX_MODES];
  pd_array_shape shape;
  double dual[]; /* the vector's modes in every dual cell */
};

static void vector_modes(const pd_curl *curl, const pd_cells *cells, pd_pack *modes) {
  const pd_pack_sampling *const plan = curl->plan;
  if (curl->first == PD_MOMENTUM)
    pd_velocity_modes(plan, cells, modes);
  for (int c = 0; c < 3 && curl->first != PD_MOMENTUM; ++c)
    for (int m = 0; m < plan->modes; ++m)
      modes[c * plan->modes + m] = cells->modes[PD_FIELD + c][plan->wide[m]];
}

static ptrdiff_t place_of(const pd_curl *curl, const int *slot) {
  return pd_array_index(&curl->shape, slot) * 3 * curl->plan->modes;
}

static posdiv_status keep_dual(const void *context, const pd_slots *slots) {
  pd_curl *const curl = *(pd_curl *const *)context;
  pd_cells cells;
  pd_pack modes[3 * PD_MAX_MODES];
  (pd_mesh_mapped(curl->state->mesh) ? pd_load_true_cells : pd_cells_load)(curl->state, curl->plan,
                                                                           PD_DUAL, slots, &cells);
  vector_modes(curl, &cells, modes);
  PD_FOR_PACK (i) {
    double *const kept = curl->dual + place_of(curl, slots->slot[i]);
    for (int m = 0; m < 3 * curl->plan->modes; ++m)
      kept[m] = modes[m][i];
  }
  return POSDIV_OK;
}

/* Which half of a face, along an axis within it, a part lies in. */
static int half_of(int part, int normal, int axis) {
  return part >> (axis > normal ? axis - 1 : axis) & 1;
}

static void build_trace(pd_curl *curl, int d, int part) {
  const int dimension = pd_dimension(&curl->state->layout);
  const int k = curl->state->layout.degree;
  pd_overlap along[3];
  for (int e = 0; e < 3; ++e) {
    const int half = half_of(part, d, e);
    along[e].weight[0][0] = 1;
    if (e == d)
      pd_legendre(k, 0, along[e].weight[0], NULL);
    else if (e < dimension)
      pd_overlap_build(k, (pd_interval){half - 1, half}, k, (pd_interval){-half, 1 - half},
                       &along[e]);
  }
  PD_FOR_MODES (dimension, k, tx, ty, tz) {
    if (pd_along(d, tx, ty, tz) != 0)
      continue;
    double *weight = curl->trace[d][part][pd_face_index(dimension, k, d, tx, ty, tz)];
    PD_FOR_MODES (dimension, k, mx, my, mz)
      *weight++ = along[0].weight[tx][mx] * along[1].weight[ty][my] * along[2].weight[tz][mz];
  }
}

posdiv_status pd_curl_create(const posdiv_state *state, const pd_box *cells,
                             const pd_pack_sampling *plan, int first, pd_curl **curl) {
  pd_box box = *cells;
  for (int d = 0; d < pd_dimension(&state->layout); ++d)
    ++box.end[d];
  const size_t doubles = pd_box_count(&box) * 3 * (size_t)plan->modes;
  pd_curl *const made = pd_allocate(1, sizeof *made + doubles * sizeof(double), "a curl");
  if (made == NULL)
    return POSDIV_ERROR_MEMORY;
  made->state = state;
  made->plan = plan;
  made->first = first;
  made->shape = pd_array_shape_packed(&box);
  for (int d = 0; d < pd_dimension(&state->layout); ++d)
    for (int part = 0; part < 1 << (pd_dimension(&state->layout) - 1); ++part)
      build_trace(made, d, part);
  *curl = made;
  return pd_visit_packs(&state->layout, &box, pd_mesh_threads(state->mesh), keep_dual, curl);
}

/* Of component c on the cells' lower (0) or upper (1) face normal to d. */
static void dual_moments(const pd_curl *curl, const pd_slots *slots, int c, int d, int end,
                         pd_pack *moments) {
  const int dimension = pd_dimension(&curl->state->layout);
  const int on_face = pd_mode_count(dimension - 1, curl->state->layout.degree);
  const int count = curl->plan->modes;
  memset(moments, 0, FACE_MODES * sizeof *moments);
  for (int part = 0; part < 1 << (dimension - 1); ++part) {
    pd_pack modes[PD_MAX_MODES];
    PD_FOR_PACK (i) {
      int slot[3] = {0, 0, 0};
      for (int e = 0; e < dimension; ++e)
        slot[e] = slots->slot[i][e] + (e == d ? end : half_of(part, d, e));
      const double *const kept = curl->dual + place_of(curl, slot) + c * count;
      for (int m = 0; m < count; ++m)
        ((double *)(modes + m))[i] = kept[m];
    }
    for (int t = 0; t < on_face; ++t)
      for (int m = 0; m < count; ++m)
        moments[t] += curl->trace[d][part][t][m] * modes[m];
  }
}

/* Whether a face meets dual cells whose outer halves stand for no data: on a side of the domain, or
 * across a cell beside an outflow. There the cell's own values serve. */
static bool meets_outside(const posdiv_state *state, const int *slot, int d, int end) {
  for (int i = 0; i < 2 * pd_dimension(&state->layout); ++i) {
    const int axis = i / 2;
    const int side = i % 2;
    if (slot[axis] == (side == 0 ? 1 : state->layout.cells[axis]) &&
        state->layout.at_boundary[axis][side] &&
        (axis == d ? side == end : state->mesh->side[axis][side].boundary == POSDIV_OUTFLOW))
      return true;
  }
  return false;
}

static void face_moments(const pd_curl *curl, const pd_slots *slots, const pd_pack *own, int c,
                         int d, int end, pd_pack *moments) {
  const pd_layout *const layout = &curl->state->layout;
  dual_moments(curl, slots, c, d, end, moments);
  for (int i = 0; i < PD_PACK; ++i) {
    if (!meets_outside(curl->state, slots->slot[i], d, end))
      continue;
    const pd_pack *mode = own;
    PD_FOR_MODES (layout->dimension, layout->degree, mx, my, mz) {
      const int m = pd_along(d, mx, my, mz);
      pd_pack *const moment =
          moments + pd_face_index(layout->dimension, layout->degree, d, mx, my, mz);
      (*moment)[i] = (m == 0 ? 0 : (*moment)[i]) + (end == 0 && m % 2 == 1 ? -1 : 1) * (*mode++)[i];
    }
  }
}

static void add_derivative(const pd_curl *curl, const pd_slots *slots, const pd_pack *vector, int c,
                           int d, double sign, pd_pack *modes) {
  const int dimension = pd_dimension(&curl->state->layout);
  const int k = curl->state->layout.degree;
  if (d >= dimension)
    return;
  const pd_pack *const own = vector + c * curl->plan->modes;
  pd_pack face[2][FACE_MODES];
  for (int end = 0; end < 2; ++end)
    face_moments(curl, slots, own, c, d, end, face[end]);
  PD_FOR_MODES (dimension, k, mx, my, mz) {
    const int m = pd_along(d, mx, my, mz);
    const int t = pd_face_index(dimension, k, d, mx, my, mz);
    pd_pack sum = m % 2 == 0 ? face[1][t] - face[0][t] : face[1][t] + face[0][t];
    for (int l = m - 1; l >= 0; l -= 2)
      sum -= 2 * own[pd_mode_index_with(dimension, k, d, l, mx, my, mz)];
    *modes++ += sign * (2 * m + 1) / curl->state->mesh->spacing[d] * sum;
  }
}

static void mapped_curl_modes(const pd_curl *curl, const pd_slots *slots,
                              pd_pack modes[3][PD_MAX_MODES]) {
  pd_cells cells;
  pd_pack own[3 * PD_MAX_MODES] = {{0}};
  pd_sloped_vector vector = {.own = own};
  pd_load_true_cells(curl->state, curl->plan, PD_PRIMAL, slots, &cells);
  vector_modes(curl, &cells, own);
  for (int c = 0; c < 3; ++c)
    for (int d = 0; d < 3; ++d)
      if (d != c)
        add_derivative(curl, slots, own, c, d, 1, vector.slope[c][d]);
  pd_find_mapped_curl(&curl->state->layout, curl->plan, slots, &vector, modes);
}

void pd_curl_modes(const pd_curl *curl, const pd_slots *slots, const pd_cells *cells,
                   pd_pack modes[3][PD_MAX_MODES]) {
  if (pd_mesh_mapped(curl->state->mesh)) {
    mapped_curl_modes(curl, slots, modes);
    return;
  }
  pd_pack vector[3 * PD_MAX_MODES];
  vector_modes(curl, cells, vector);
  for (int c = 0; c < 3; ++c) {
    memset(modes[c], 0, (size_t)curl->plan->modes * sizeof(pd_pack));
    add_derivative(curl, slots, vector, (c + 2) % 3, (c + 1) % 3, 1, modes[c]);
    add_derivative(curl, slots, vector, (c + 1) % 3, (c + 2) % 3, -1, modes[c]);
  }
}
