/* Warnings about a problem that has been read. */
#ifndef RUN_DOUBTS_H
#define RUN_DOUBTS_H

#include "input/problem.h"

/* Names that do not stand for what they seem to. */
void doubts_about_names(const problem *task, const constants *known);

/* A shearing box that starts without its flow. */
void doubts_about_shear(const problem *task);

/* Orbiting gas at a side of the radius that no inflow holds. */
void doubts_about_disc_edges(const problem *task);

/* Inflows that the mesh is too coarse to see, between the times `start` and the problem's end. */
void doubts_about_inflows(const problem *task, double start);

/* An atmosphere that is too steep for the mesh. The library must have accepted it. */
void doubts_about_equilibrium(const problem *task);

#endif
