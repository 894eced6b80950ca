#include "input/foreign.h"

const synonyms foreign_sections[] = {
    {"grid domain geometry meshblock", "[mesh]"},
    {"hydro mhd eos gas", "[physics]"},
    {"solver numerics method", "[scheme]"},
    {"problem parameters params variables", "[constants]"},
    {"init ic ics setup initial_condition initial_conditions", "[initial]"},
    {"bc bcs boundaries boundary_conditions", "[boundary]"},
    {"inflow inlet", "the side too, as in [inflow.x_lower]"},
    {"gravity heating forcing", "[source], with gx, gy, gz or heating"},
    {"job io output1 output2", "[output]"},
    {"comment", "comments after ; or #"},
    {NULL, NULL}};

const synonyms foreign_keys[] = {
    {"density dens den d rho0", "'rho'"},
    {"pressure pres press prs pgas p0", "'p'"},
    {"temperature temp t", "the pressure 'p', which is rho times the temperature"},
    {"energy e", "the gas pressure 'p', which is gamma - 1 times the internal energy"},
    {"velocity vel v u w", "the components 'vx', 'vy' and 'vz'"},
    {"velocity_x vel_x v_x vx1 vel1 v1 ux", "'vx'"},
    {"velocity_y vel_y v_y vx2 vel2 v2 uy", "'vy'"},
    {"velocity_z vel_z v_z vx3 vel3 v3 uz", "'vz'"},
    {"momentum mx my mz momentum_x momentum_y momentum_z", "the velocity 'vx', 'vy' and 'vz'"},
    {"b field magnetic_field", "the components 'bx', 'by' and 'bz'"},
    {"mag_field_x b_x bx1 b1 bcc1", "'bx'"},
    {"mag_field_y b_y bx2 b2 bcc2", "'by'"},
    {"mag_field_z b_z bx3 b3 bcc3", "'bz'"},
    {"a potential a1 a2 a3 ax1 ax2 ax3", "the potential's components 'ax', 'ay' and 'az'"},
    {"g gravity grav_acc1 grav_acc2 grav_acc3", "'gx', 'gy' or 'gz' in [source]"},
    {"cooling", "a 'table' in [cooling], or a negative 'heating' in [source]"},
    {"n nx ny nz nx1 nx2 nx3 resolution zones", "one list in [mesh], as in cells = 64 64"},
    {"xmin ymin zmin x1min x2min x3min min", "one list in [mesh], as in lower = 0 0"},
    {"xmax ymax zmax x1max x2max x3max max size length", "one list in [mesh], as in upper = 1 1"},
    {"tlim tstop tend t_end tmax t_max tfinal t_final stop", "'end' in [time]"},
    {"nlim nmax steps nsteps maxsteps", "'max_steps' in [time]"},
    {"walltime wall_time wtlim maxtime", "'wall_limit' in [time]"},
    {"cfl_number courant", "'cfl' in [scheme], or leave it out"},
    {"order xorder k reconstruction", "'degree' in [scheme], which is the order less 1"},
    {"dt interval", "'every' in [output] for the time between snapshots; 'cfl' in [scheme] scales "
                    "the step"},
    {"folder directory path output_dir problem_id", "'dir' in [output]"},
    {"left ix1_bc x1-beg", "'x_lower' in [boundary]"},
    {"right ox1_bc x1-end", "'x_upper' in [boundary]"},
    {"bottom ix2_bc x2-beg", "'y_lower' in [boundary]"},
    {"top ox2_bc x2-end", "'y_upper' in [boundary]"},
    {"ix3_bc x3-beg", "'z_lower' in [boundary]"},
    {"ox3_bc x3-end", "'z_upper' in [boundary]"},
    {"x y z", "each side in [boundary], as in x_lower and x_upper"},
    {NULL, NULL}};

const synonyms foreign_boundaries[] = {
    {"open free transmissive zero_gradient zero-gradient neumann outlet", "outflow"},
    {"reflect reflecting reflective conducting solid",
     "wall for a conductor, or mirror for a plane of symmetry"},
    {"symmetric symmetry eqtsymmetric", "mirror"},
    {NULL, NULL}};
