#include "input/snapshot_times.h"

#include "base/heap.h"

#include <math.h>
#include <stdlib.h>

/* Far more than a run can write, even with many restarts. */
enum { MOST_SNAPSHOTS = 100000000 };

static void add_stretch(snapshot_times *times, stretch fresh) {
  stretch *last = times->stretch_count ? &times->stretches[times->stretch_count - 1] : NULL;
  times->count += fresh.count;
  if (last && last->interval == fresh.interval &&
      last->first + (double)last->count == fresh.first) {
    last->count += fresh.count;
    return;
  }
  times->stretches = reallocate(times->stretches, times->stretch_count + 1, sizeof fresh);
  times->stretches[times->stretch_count++] = fresh;
}

void snapshot_times_add(snapshot_times *times, double time, double interval) {
  const double multiple = interval > 0 ? round(time / interval) : 0;
  add_stretch(times, multiple * interval == time ? (stretch){interval, multiple, 1}
                                                 : (stretch){time, 1, 1});
}

double snapshot_times_get(const snapshot_times *times, size_t index) {
  const stretch *own = times->stretches;
  for (; index >= own->count; own++)
    index -= own->count;
  return (own->first + (double)index) * own->interval;
}

void snapshot_times_free(snapshot_times *times) {
  free(times->stretches);
}

json_t *snapshot_times_encode(const snapshot_times *times) {
  json_t *list = json_array();
  for (size_t i = 0; i < times->stretch_count; i++) {
    const stretch *own = &times->stretches[i];
    json_array_append_new(list,
                          json_pack("[ffI]", own->interval, own->first, (json_int_t)own->count));
  }
  return list;
}

bool snapshot_times_decode(const json_t *list, snapshot_times *times) {
  for (size_t i = 0; i < json_array_size(list); i++) {
    json_t *item = json_array_get(list, i);
    stretch found = {json_real_value(item), 1, 1};
    json_int_t count = 1;
    if (!json_is_real(item) &&
        json_unpack(item, "[ffI!]", &found.interval, &found.first, &count) != 0)
      return false;
    if (count < 1 || count > MOST_SNAPSHOTS - (json_int_t)times->count)
      return false;
    found.count = (size_t)count;
    add_stretch(times, found);
  }
  return json_is_array(list);
}
