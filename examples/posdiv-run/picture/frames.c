#include "picture/frames.h"

#include "base/heap.h"
#include "base/parallel.h"
#include "base/warnings.h"
#include "output/folder.h"
#include "picture/raster_file.h"

#include <stdlib.h>

static bool load(const frames *movie, size_t number, raster *picture) {
  char *name = folder_frame_values_name(number);
  *picture = raster_of(&movie->work->task.mesh);
  const bool found = raster_load(picture, movie->work->note.dir, name);
  free(name);
  return found;
}

static bool draw(const frames *movie, size_t number, const raster *picture) {
  char *name = folder_frame_name(number);
  const bool ok = picture_draw(movie->work, picture, &movie->scales, name);
  free(name);
  return ok;
}

static bool same_scales(const layer_scales *a, const layer_scales *b) {
  for (int l = 0; l < LAYERS; l++)
    if (!scale_equals(a->of[l], b->of[l]))
      return false;
  return true;
}

static void take_in(frames *movie, size_t number, const raster *picture) {
  picture_tally(movie->seen, picture);
  const layer_scales scales = picture_scales(movie->seen, movie->work->task.mesh.dimension);
  if (!same_scales(&scales, &movie->scales))
    movie->first_on_scales = number;
  movie->scales = scales;
  movie->count = number + 1;
}

static void take_in_earlier(frames *movie) {
  const run_note *note = &movie->work->note;
  size_t lost = 0;
  for (size_t number = 0; number < note->snapshots.count; number++) {
    raster picture;
    char *name = folder_frame_name(number);
    if (load(movie, number, &picture))
      take_in(movie, number, &picture);
    else
      lost += folder_has(note->dir, name);
    raster_free(&picture);
    free(name);
  }
  /* They were drawn on scales that are not known. */
  movie->first_on_scales = movie->count;
  if (lost > 0)
    warnings_add(
        "earlier frames keep their own scales (%zu of them), as their hidden files of values are "
        "missing or damaged",
        lost);
  warnings_print();
}

bool frames_begin(frames *movie, const request *work) {
  *movie = (frames){.work = work};
  if (parallel_is_root() && work->task.output.frames) {
    movie->seen = allocate(1, sizeof *movie->seen);
    take_in_earlier(movie);
  }
  return parallel_all(!movie->seen || folder_remove_frames(work, work->note.snapshots.count));
}

/* What is drawn is what was saved, so that a frame does not depend on which process drew it. */
static bool save_and_draw(frames *movie, size_t number, const raster *exact) {
  char *name = folder_frame_values_name(number);
  raster saved = {0};
  bool ok = raster_save(exact, movie->work->note.dir, name);
  if (ok) {
    const raster *picture = load(movie, number, &saved) ? &saved : exact;
    take_in(movie, number, picture);
    ok = draw(movie, number, picture);
  }
  raster_free(&saved);
  free(name);
  return ok;
}

bool frames_add(frames *movie, const simulation *sim, size_t number) {
  raster picture;
  const bool ok = raster_gather(sim, &movie->work->task, &picture) &&
                  parallel_all(!parallel_is_root() || save_and_draw(movie, number, &picture));
  raster_free(&picture);
  return ok;
}

bool frames_unify(frames *movie) {
  bool ok = true;
  for (size_t number = 0; ok && number < movie->first_on_scales; number++) {
    raster picture;
    ok = !load(movie, number, &picture) || draw(movie, number, &picture);
    raster_free(&picture);
  }
  return parallel_all(ok);
}

void frames_end(frames *movie) {
  free(movie->seen);
}
