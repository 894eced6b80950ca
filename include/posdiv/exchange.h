/* Moving data between a state and the arrays of a host. */
#ifndef POSDIV_EXCHANGE_H
#define POSDIV_EXCHANGE_H

#include <posdiv/core.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Host arrays cover this rank's block, without ghosts: point each at its first interior entry.
 *
 * cells[v] is the array of variable v's cell averages. Entry (i, j, k) is at
 * i * cell_strides[0] + j * cell_strides[1] + k * cell_strides[2], counted in doubles, with one
 * stride per dimension. faces[d], for each direction d of the mesh, holds the mean normal field on
 * the faces normal to d, with one more entry along d than there are cells; its stride along
 * direction o is face_strides[3 * d + o]. NULL strides mean packed arrays with x fastest.
 *
 * In a primitive form a cell's velocity is its momentum over its density. The pressure of
 * POSDIV_MEAN_PRIMITIVE is the gas's mean over the cell, as snapshots and formulas give it. That of
 * POSDIV_PRIMITIVE follows from the conserved averages, so it also holds the energy in the
 * variation of field and velocity within the cell. At low beta that can be most of it. */

/* Fills the state from host arrays and starts a new run record. Smooth data stay third-order
 * accurate. A NULL array of momentum or field stands for zeros. For the mesh's directions d the
 * field comes from the faces; cells[POSDIV_FIELD_X + d] is read only to refuse a field that has no
 * faces, and where a conserved energy is too small for the mean of the faces. Face values that are
 * not solenoidal to round-off are refused with POSDIV_ERROR_DIVERGENCE, naming the worst cell. See
 * doc/import.md. Collective. */
posdiv_status posdiv_state_import(posdiv_state *state, posdiv_form form, const double *const *cells,
                                  const ptrdiff_t *cell_strides, const double *const *faces,
                                  const ptrdiff_t *face_strides);

/* As posdiv_state_import, for a field that is known only in the cells. All its components are read,
 * and it is made divergence-free by the least change. Unless NULL, *field_change gets the root mean
 * square of the change in the cells' field, over that of the field. Collective. */
posdiv_status posdiv_state_import_centered(posdiv_state *state, posdiv_form form,
                                           const double *const *cells,
                                           const ptrdiff_t *cell_strides, double *field_change);

/* Fills `target` from a state of any mesh and degree over the same domain, takes its gas, its time
 * and what it knows beyond outflow sides, and starts a new run record. Mass, momentum and energy
 * keep their totals, the averages are admissible, and the field is divergence-free. The source is
 * split over the same ranks, or whole on each of them. Collective. */
posdiv_status posdiv_state_resample(posdiv_state *target, const posdiv_state *source);

/* Writes the primal mesh's averages and face values. A NULL list or array is skipped. */
posdiv_status posdiv_state_export(const posdiv_state *state, posdiv_form form, double *const *cells,
                                  const ptrdiff_t *cell_strides, double *const *faces,
                                  const ptrdiff_t *face_strides);

/* Writes each primal cell's mean gas pressure, which is positive. The pressure of the conserved
 * averages is higher, by the energy in the variation of field and velocity within the cell. */
posdiv_status posdiv_state_export_mean_pressure(const posdiv_state *state, double *cells,
                                                const ptrdiff_t *cell_strides);

/* What can be averaged over parts of cells. Later releases may add more. */
typedef enum posdiv_quantity {
  POSDIV_QUANTITY_DENSITY = 0,
  POSDIV_QUANTITY_VELOCITY_X = 1, /* the mean momentum over the mean density */
  POSDIV_QUANTITY_VELOCITY_Y = 2,
  POSDIV_QUANTITY_VELOCITY_Z = 3,
  POSDIV_QUANTITY_FIELD_X = 4,
  POSDIV_QUANTITY_FIELD_Y = 5,
  POSDIV_QUANTITY_FIELD_Z = 6,
  POSDIV_QUANTITY_PRESSURE = 7, /* the mean gas pressure */
  POSDIV_QUANTITY_ENERGY = 8,   /* total, per volume */
  POSDIV_QUANTITY_MOMENTUM_X = 9,
  POSDIV_QUANTITY_MOMENTUM_Y = 10,
  POSDIV_QUANTITY_MOMENTUM_Z = 11,
  POSDIV_QUANTITY_CURRENT_X = 12, /* the curl of the field */
  POSDIV_QUANTITY_CURRENT_Y = 13,
  POSDIV_QUANTITY_CURRENT_Z = 14,
  POSDIV_QUANTITY_VORTICITY_X = 15, /* the curl of the velocity */
  POSDIV_QUANTITY_VORTICITY_Y = 16,
  POSDIV_QUANTITY_VORTICITY_Z = 17
} posdiv_quantity;

#define POSDIV_MAX_SUBCELLS 16

/* The name that a quantity has in files, as a static string; NULL past the last. */
const char *posdiv_quantity_name(posdiv_quantity quantity);

/* Cuts each primal cell into `subcells` equal parts along each axis of the mesh, and writes the
 * averages of the polynomials over the parts. arrays[i] gets the posdiv_quantity quantities[i], and
 * has `subcells` entries for each cell along each axis, with strides as for cells. Density,
 * pressure and energy are positive: where a part would have under a twentieth of its cell's mean,
 * the variation within that cell is scaled down. */
posdiv_status posdiv_state_export_subcells(const posdiv_state *state, int subcells, size_t count,
                                           const int *quantities, double *const *arrays,
                                           const ptrdiff_t *strides);

/* The same for a box within this rank's block, such as one layer: `cells` cells along each axis
 * from the cell `first`, counted from 0 in the whole mesh. The arrays cover only the box. */
posdiv_status posdiv_state_export_subcells_box(const posdiv_state *state, const int *first,
                                               const int *cells, int subcells, size_t count,
                                               const int *quantities, double *const *arrays,
                                               const ptrdiff_t *strides);

/* The Legendre modes of a conserved variable: their number, and, unless `degrees` is NULL, the
 * degree of mode m along direction d in degrees[3 * m + d]. Mode 0 is the mean. A field component
 * along a mesh direction has modes up to one degree above the state's. */
posdiv_status posdiv_state_get_modes(const posdiv_state *state, posdiv_variable variable,
                                     int *count, int *degrees);

/* Writes a conserved variable's coefficients on the primal cells of this rank's block, packed as
 * [z][y][x][mode]. The basis is the product of Legendre polynomials, with P(1) = 1, on the cell
 * scaled to [-1, 1]. */
posdiv_status posdiv_state_export_modes(const posdiv_state *state, posdiv_variable variable,
                                        double *coefficients);

/* Evaluates the primal polynomials at points of this rank's closed block, laid out as for
 * posdiv_field_fn but with only the mesh's coordinates read. Values are not limited, so near a
 * shock a pressure can be negative. */
posdiv_status posdiv_state_evaluate(const posdiv_state *state, posdiv_form form, size_t count,
                                    const double *points, double *values);

#ifdef __cplusplus
}
#endif

#endif
