/* The alternating step's weights and limits. tests/validate/alternating.py checks both. */
#ifndef PD_SCHEME_ALTERNATING_TABLE_H
#define PD_SCHEME_ALTERNATING_TABLE_H

enum { PD_TURNS = 12 };

/* A turn gives these weights to the other grid, after a time tau, and to its own grid at the step's
 * start. The rest goes to its own grid's last value. The dual grid has the first turn. */
static const double pd_turn_weights[PD_TURNS][2] = {{0.52, 0},
                                                    {0.536, 0},
                                                    {0.327, 0},
                                                    {0.115, 0.885},
                                                    {0.382, 0.089},
                                                    {0.733, 0.004},
                                                    {0.158, 0.13587793245706514},
                                                    {0.823, 0.177},
                                                    {0.5387704275436702, 0},
                                                    {0.4385597860168428, 0},
                                                    {0.4416359835067619, 0},
                                                    {0.21521519764273483, 0}};

/* The largest stable tau * sqrt(sum((a_d / dx_d)^2)) at degrees 1 to 3, in any dimension. */
static const double pd_alternating_limit[3] = {1.38, 0.897, 0.569};

#endif
