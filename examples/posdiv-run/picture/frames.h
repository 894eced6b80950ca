/* A picture for each snapshot. The scales must hold all frames, also those still to come, so each
 * frame's values are saved, and it is drawn again at the end if the scales have changed. */
#ifndef RUN_FRAMES_H
#define RUN_FRAMES_H

#include "picture/picture.h"

/* Only the root fills it. */
typedef struct frames {
  const request *work;
  layer_tallies *seen;    /* NULL if there are no frames */
  layer_scales scales;    /* of the last frame */
  size_t first_on_scales; /* the first of the frames that all have these */
  size_t count;
} frames;

/* These are collective. Beginning takes in the run's earlier frames, and removes any later ones. */
bool frames_begin(frames *movie, const request *work);
bool frames_add(frames *movie, const simulation *sim, size_t number);
bool frames_unify(frames *movie);

void frames_end(frames *movie);

#endif
