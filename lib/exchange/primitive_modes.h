/* Polynomials of degree k for what a state does not store: its magnetic and internal energies and
 * its velocity. */
#ifndef PD_EXCHANGE_PRIMITIVE_MODES_H
#define PD_EXCHANGE_PRIMITIVE_MODES_H

#include "exchange/packs.h"

/* The projection of |B|^2 / 2. */
void pd_field_energy_modes(const pd_pack_sampling *plan, const pd_cells *cells, pd_pack *modes);

/* The projection of the kinetic and magnetic energy beyond that of the averages, or only its mean
 * if `mean_only`. */
void pd_variation_modes(const pd_pack_sampling *plan, const pd_cells *cells, bool mean_only,
                        pd_pack *modes);

/* The projection of the internal energy per volume, likewise. Its mean is
 * positive. The internal energy of the averages exceeds it by the energy in the variation of field
 * and velocity, which at low beta can be most of it. */
void pd_heat_modes(const pd_pack_sampling *plan, const pd_cells *cells, bool mean_only,
                   pd_pack *modes);

/* The mean heat to report, given what the polynomials hold and what the averages do. */
double pd_positive_heat(double found, double bound);

/* By how much a cell's flow is scaled about its average, if its density falls to `least`. */
double pd_density_scale(double mean, double least);

/* Component c has `plan->modes` modes from modes[c * plan->modes] on. */
void pd_velocity_modes(const pd_pack_sampling *plan, const pd_cells *cells, pd_pack *modes);

#endif
