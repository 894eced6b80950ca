#include "exchange/import_field.h"

#include "core/error.h"
#include "exchange/arrays.h"
#include "exchange/slopes.h"
#include "exchange/smooth.h"
#include "exchange/start.h"
#include "state/cell.h"

#define PD_REAL double
#include "numerics/reconstruction.h"

#include <math.h>
#include <string.h>

/* Relative to the largest field. A long run of constrained transport stays well below it. */
static const double ROUND_OFF = 1e-11;

/* On a cell's lower (0) or upper (1) face normal to d. */
static double *on_face(const posdiv_state *draft, const int *slot, int d, int end, int position) {
  const int face[3] = {slot[0] + (d == 0) * end, slot[1] + (d == 1) * end,
                       slot[2] + (d == 2) * end};
  return pd_state_at(draft, PD_PRIMAL, face, position);
}

double *pd_face_mean(const posdiv_state *draft, const int *slot, int d, int end) {
  return on_face(draft, slot, d, end, pd_face_at(draft->layout.dimension, draft->layout.degree, d));
}

double pd_mean_of_faces(const posdiv_state *draft, const int *slot, int d) {
  return 0.5 * (*pd_face_mean(draft, slot, d, 1) + *pd_face_mean(draft, slot, d, 0));
}

static pd_label cell_beside(const pd_layout *layout, const int *face, int d, bool below) {
  const int slot[3] = {face[0] - (below && d == 0), face[1] - (below && d == 1),
                       face[2] - (below && d == 2)};
  return pd_cell_label(layout, PD_PRIMAL, slot);
}

static double given_face(const double *const *faces, int d, const pd_array_shape *shape,
                         const int *slot) {
  return faces == NULL || faces[d] == NULL ? 0 : faces[d][pd_array_index(shape, slot)];
}

posdiv_status pd_import_faces(posdiv_state *draft, const double *const *faces,
                              const ptrdiff_t *strides) {
  for (int d = 0; d < draft->layout.dimension; ++d) {
    const pd_array_shape shape = pd_array_shape_of(&draft->layout, d, strides);
    PD_FOR_BOX (shape.box, slot) {
      const double value = given_face(faces, d, &shape, slot);
      *pd_face_mean(draft, slot, d, 0) = value;
      if (isfinite(value))
        continue;
      const bool last = pd_along(d, slot[0], slot[1], slot[2]) > draft->layout.cells[d];
      return PD_FAIL(POSDIV_ERROR_INADMISSIBLE,
                     "the imported %s is %g on the %s face of %s; it must be finite",
                     pd_variable_name(POSDIV_CONSERVED, PD_FIELD + d), value,
                     last ? "upper" : "lower", cell_beside(&draft->layout, slot, d, last).text);
    }
  }
  return POSDIV_OK;
}

static double largest_in_part(const posdiv_state *draft) {
  const pd_layout *const layout = &draft->layout;
  const pd_box cells = pd_cell_box(layout, PD_PRIMAL);
  double largest = 0;
  PD_FOR_BOX (cells, slot) {
    for (int d = 0; d < layout->dimension; ++d)
      for (int end = 0; end < 2; ++end)
        largest = fmax(largest, fabs(*pd_face_mean(draft, slot, d, end)));
    for (int v = PD_FIELD + layout->dimension; v < PD_ENERGY; ++v)
      largest =
          fmax(largest, fabs(*pd_state_at(draft, PD_PRIMAL, slot,
                                          pd_fluid_at(layout->dimension, layout->degree, v))));
  }
  return largest;
}

static double largest_field(const posdiv_state *draft) {
  double largest = 0;
  for (int b = 0; b < draft->mesh->block_count; ++b)
    largest = fmax(largest, largest_in_part(pd_part(draft, b)));
  pd_comm_max(&draft->mesh->comm, 1, &largest);
  return largest;
}

static posdiv_status check_shared_faces(const posdiv_state *draft, const double *const *faces,
                                        const ptrdiff_t *strides, double field) {
  const posdiv_mesh *const mesh = draft->mesh;
  for (int d = 0; d < mesh->dimension; ++d) {
    const pd_array_shape shape = pd_array_shape_of(&draft->layout, d, strides);
    pd_box top = shape.box;
    top.begin[d] = top.end[d] - 1;
    PD_FOR_BOX (top, slot) {
      const double given = given_face(faces, d, &shape, slot);
      const double shared = *pd_face_mean(draft, slot, d, 0);
      if (fabs(given - shared) <= ROUND_OFF * field)
        continue;
      return PD_FAIL(POSDIV_ERROR_DIVERGENCE,
                     "the imported %s is %.15g on the upper face of %s, but %.15g on the same face "
                     "%s, so it is not solenoidal",
                     pd_variable_name(POSDIV_CONSERVED, PD_FIELD + d), given,
                     cell_beside(&draft->layout, slot, d, true).text, shared,
                     draft->layout.first[d] + draft->layout.cells[d] == mesh->cells[d]
                         ? "at the other end of the periodic axis"
                     : mesh->patched ? "in the next patch's array"
                                     : "in the next rank's array");
    }
  }
  return POSDIV_OK;
}

double pd_face_divergence(const posdiv_state *draft, const int *slot, int axis) {
  double sum = 0;
  for (int d = 0; d < draft->mesh->dimension; ++d)
    sum += draft->mesh->aspect[axis][d] *
           (*pd_face_mean(draft, slot, d, 1) - *pd_face_mean(draft, slot, d, 0));
  return sum;
}

static posdiv_status check_divergence(const posdiv_state *draft, double field, double tolerance) {
  const posdiv_mesh *const mesh = draft->mesh;
  int shortest = 0;
  for (int d = 1; d < mesh->dimension; ++d)
    shortest = mesh->spacing[d] < mesh->spacing[shortest] ? d : shortest;
  double own = 0;
  int worst[3] = {0, 0, 0};
  const pd_layout *holder = &draft->layout;
  for (int b = 0; b < draft->mesh->block_count; ++b) {
    const posdiv_state *const part = pd_part(draft, b);
    const pd_box cells = pd_cell_box(&part->layout, PD_PRIMAL);
    PD_FOR_BOX (cells, slot) {
      const double error = fabs(pd_face_divergence(part, slot, shortest));
      if (error > own) {
        own = error;
        holder = &part->layout;
        memcpy(worst, slot, sizeof worst);
      }
    }
  }
  double largest = own;
  pd_comm_max(&draft->mesh->comm, 1, &largest);
  if (own == largest && own > tolerance * field)
    return PD_FAIL(
        POSDIV_ERROR_DIVERGENCE,
        "the imported field is not solenoidal: the worst is %s, where |div B| dx is %.3g "
        "of max |B|, and round-off allows %g. Faces need the mean normal field, as "
        "constrained transport or the differences of a potential give it",
        pd_cell_label(holder, PD_PRIMAL, worst).text, own / field, tolerance);
  return POSDIV_OK;
}

posdiv_status pd_check_divergence(const posdiv_state *draft, double tolerance) {
  return pd_comm_agree(&draft->mesh->comm,
                       check_divergence(draft, largest_field(draft), tolerance));
}

posdiv_status pd_check_imported_faces(const posdiv_state *draft, const double *const *faces,
                                      const ptrdiff_t *strides) {
  const double field = largest_field(draft);
  posdiv_status status = POSDIV_OK;
  for (int b = 0; b < draft->mesh->block_count && status == POSDIV_OK; ++b)
    status = check_shared_faces(pd_part(draft, b), PD_PATCH_ENTRIES(faces, b, 3),
                                PD_PATCH_ENTRIES(strides, b, 9), field);
  PD_TRY(pd_comm_agree(&draft->mesh->comm, status));
  return pd_comm_agree(&draft->mesh->comm, check_divergence(draft, field, ROUND_OFF));
}

enum { QUADRATIC_FACE = PD_MODE_COUNT(2, 2), CUBIC = PD_MODE_COUNT(3, 3) };

/* Each component, as modes of degree <= order + 1, from the faces' modes up to `order`, 1 or 2. The
 * second takes the means from `modes`, as the first leaves them. */
static void reconstruct(const posdiv_state *draft, const int *slot, int order,
                        double modes[3][CUBIC]) {
  const int dimension = pd_dimension(&draft->layout);
  const int k = draft->layout.degree;
  double face[2][3][QUADRATIC_FACE] = {{{0}}};
  for (int d = 0; d < dimension; ++d)
    PD_FOR_MODES (dimension, order, mx, my, mz)
      for (int end = 0; end < 2 && pd_along(d, mx, my, mz) == 0; ++end)
        face[end][d][pd_face_index(dimension, order, d, mx, my, mz)] =
            *on_face(draft, slot, d, end,
                     pd_face_at(dimension, k, d) + pd_face_index(dimension, k, d, mx, my, mz));
  const double means[3][CUBIC] = {{modes[0][0]}, {modes[1][0]}, {modes[2][0]}};
  const pd_field_moments moments = {{face[0][0], face[0][1], face[0][2]},
                                    {face[1][0], face[1][1], face[1][2]},
                                    {means[0], means[1], means[2]}};
  for (int d = 0; d < dimension; ++d)
    pd_reconstruct(dimension, order, draft->mesh->aspect, &moments, d, modes[d]);
}

void pd_import_cell_moments(const posdiv_state *draft, const int *slot) {
  const int dimension = pd_dimension(&draft->layout);
  const int k = draft->layout.degree;
  const int order = k > 2 ? 2 : 1;
  double field[3][CUBIC] = {{0}};
  for (int i = 1; i <= order; ++i)
    reconstruct(draft, slot, i, field);
  for (int d = 0; d < dimension; ++d) {
    double modes[PD_MAX_MODES] = {0};
    PD_FOR_MODES (dimension, k < 3 ? k : 3, mx, my, mz)
      modes[pd_mode_index(dimension, k, mx, my, mz)] =
          field[d][pd_mode_index(dimension, order + 1, mx, my, mz)];
    pd_cell_store_modes(draft, slot, PD_FIELD + d, modes);
    *pd_state_at(draft, PD_PRIMAL, slot, pd_average_at(dimension, k, PD_FIELD + d)) = modes[0];
  }
}

/* Dropping slopes cannot help a cell that the mean of its faces leaves no internal energy. */
static bool is_costly(const posdiv_state *draft, const int *slot, const posdiv_state *notes) {
  const pd_layout *const layout = &draft->layout;
  double linear[3][CUBIC] = {{0}};
  reconstruct(draft, slot, 1, linear);
  double change = 0;
  for (int d = 0; d < layout->dimension; ++d) {
    const double hosts = pd_mean_of_faces(draft, slot, d);
    change += 0.5 * (linear[d][0] - hosts) * (linear[d][0] + hosts);
  }
  const double internal = *pd_state_at(draft, PD_PRIMAL, slot,
                                       pd_fluid_at(layout->dimension, layout->degree, PD_ENERGY));
  if (internal <= 0)
    return false;
  if (notes == NULL)
    return fabs(change) > 0.5 * internal;
  return change > 0.5 * internal &&
         internal - change <= 0.5 * fmax(*pd_cell_note(notes, slot, PD_NOTE_VARIATION), 0);
}

/* A costly cell is marked in the place of a slope of its energy, where the halo carries the mark.
 */
static double *mark_of(const posdiv_state *draft, const int *slot, int d, int step) {
  return on_face(draft, slot, d, step, pd_fluid_slope_at(&draft->layout, PD_ENERGY, 0));
}

static bool mark_costly_cells(posdiv_state *draft, const posdiv_state *notes) {
  double any = 0;
  for (int b = 0; b < draft->mesh->block_count; ++b) {
    const posdiv_state *const part = pd_part(draft, b);
    const pd_box cells = pd_cell_box(&part->layout, PD_PRIMAL);
    PD_FOR_BOX (cells, slot) {
      double *const mark = mark_of(part, slot, 0, 0);
      *mark = is_costly(part, slot, notes == NULL ? NULL : pd_part(notes, b)) ? 1 : 0;
      any = fmax(any, *mark);
    }
  }
  const bool agreed = pd_comm_max(&draft->mesh->comm, 1, &any) == POSDIV_OK;
  pd_unify_faces(draft);
  return agreed && any > 0;
}

static void drop_marked_slopes(const posdiv_state *part) {
  const pd_layout *const layout = &part->layout;
  const int modes = pd_mode_count(layout->dimension - 1, layout->degree);
  for (int d = 0; d < layout->dimension; ++d) {
    const pd_box faces = pd_array_shape_of(layout, d, NULL).box;
    PD_FOR_BOX (faces, slot) {
      const bool dropped = *mark_of(part, slot, d, 0) != 0 || *mark_of(part, slot, d, -1) != 0;
      for (int m = 1; m < modes && dropped; ++m)
        *on_face(part, slot, d, 0, pd_face_at(layout->dimension, layout->degree, d) + m) = 0;
    }
  }
}

/* All cells are judged before any slope goes, so that the order of the cells cannot matter. A cell
 * without slopes costs nothing, so this ends. */
bool pd_drop_costly_slopes(posdiv_state *draft, const posdiv_state *notes) {
  bool any = false;
  for (; mark_costly_cells(draft, notes); any = true)
    for (int b = 0; b < draft->mesh->block_count; ++b)
      drop_marked_slopes(pd_part(draft, b));
  return any;
}
