/* The theorem's wave speeds: the largest alpha over pairs of limited values that face each other
 * across a target, on the mid-planes of its two donors. */
#ifndef PD_KERNELS_THEOREM_H
#define PD_KERNELS_THEOREM_H

#include "kernels/donor.h"

enum { PLANE = NODES / LINE };

typedef struct {
  vec root_density;
  vec velocity;
  vec wave;
  vec field[3];
} face_state;

/* The lemma's speed has C_s^2 = p^2 / (2 rho^2 e) in place of the squared sound speed. */
PD_NOINLINE void describe_plane(const pd_job *job, const stage_workspace *work, int axis,
                                face_state *plane) {
  const node_values *const nodes = &work->nodes;
  const int stride = PD_POWER(LINE, LAST - axis);
  for (int i = 0; i < PLANE; ++i) {
    const int n = (i / stride * LINE + CENTRE) * stride + i % stride;
    const vec inverse = nodes->inverse_density[n];
    const vec ratio =
        job->gas->eos != NULL ? work->pressure[n] / nodes->internal[n] : splat(job->gas->gamma - 1);
    const vec sound = greater(0.5 * ratio * ratio * nodes->internal[n] * inverse, splat(0));
    const vec normal = nodes->u[PD_FIELD + axis][n];
    plane[i] = (face_state){
        .root_density = root(nodes->u[PD_DENSITY][n]),
        .velocity = nodes->u[PD_MOMENTUM + axis][n] * inverse,
        .wave = fast_speed(sound, 2 * nodes->magnetic[n] * inverse, normal * normal * inverse),
        .field = {nodes->u[PD_FIELD][n], nodes->u[PD_FIELD + 1][n], nodes->u[PD_FIELD + 2][n]}};
  }
}

PD_INLINE vec pair_speed(const face_state *a, const face_state *b) {
  const vec inverse = 1 / (a->root_density + b->root_density);
  const vec jump[3] = {a->field[0] - b->field[0], a->field[1] - b->field[1],
                       a->field[2] - b->field[2]};
  const vec mixed =
      magnitude(a->root_density * a->velocity + b->root_density * b->velocity) * inverse +
      greater(a->wave, b->wave);
  const vec own = greater(magnitude(a->velocity) + a->wave, magnitude(b->velocity) + b->wave);
  return greater(own, mixed) + root(dot(jump, jump)) * inverse;
}

/* Those of the cells `step` further along an axis; a step of 0 gives the planes of every axis. */
PD_NOINLINE void find_planes(const pd_job *job, place at, int axis, int step, mask used,
                             stage_workspace *work, face_state *planes, pd_report *report) {
  vec room[BUNDLE];
  polynomials cell;
  load_beside(job, job->donor, at, axis, step, room, &cell);
  (void)find_point_values(job, &cell, used, work, report);
  for (int d = 0; d < (step == 0 ? DIM : 1); ++d)
    describe_plane(job, work, axis + d, planes + d * PLANE);
}

/* Here the tile is one of donors. */
static void run_theorem(const pd_job *job, const pd_box *tile, void *workspace, pd_report *report) {
  stage_workspace *const work = workspace;
  _Static_assert((DIM + 1) * PLANE * sizeof(face_state) <= sizeof work->source_room, "planes fit");
  face_state *const planes = (face_state *)work->source_room;
  face_state *const beyond = planes + DIM * PLANE;
  spread_node_tables(job->rule, &work->node_tables);
  FOR_PLACES (tile, at) {
    const mask used = donors_for(job, at);
    if (!any(used))
      continue;
    find_planes(job, at, 0, 0, used, work, planes, report);
    for (int d = 0; d < DIM; ++d) {
      const int last_pair = job->layout->cells[d];
      if (d != LAST && (d == 0 ? at.x : at.y) > last_pair)
        continue;
      const mask paired = d == LAST ? used & lanes_within(at.strip, 0, last_pair + 1) : used;
      find_planes(job, at, d, 1, paired, work, beyond, report);
      vec speed = splat(report->speed[d]);
      for (int i = 0; i < PLANE; ++i)
        speed = greater(pick(paired, pair_speed(&planes[d * PLANE + i], &beyond[i]), speed), speed);
      report->speed[d] = largest_lane(speed);
    }
  }
}

#endif
