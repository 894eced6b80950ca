#include "io/sink.h"

#include "core/error.h"
#include "core/hash.h"

#include <endian.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* A run is a stretch of doubles within one stripe. Its words are its place, counted in doubles from
 * the end of the head, its length, and the doubles. */
enum { PLACE, LENGTH, VALUES };
enum { STRIPE = 1 << 17 };

static size_t size_of(const uint64_t *run) {
  return VALUES + run[LENGTH];
}

static uint64_t *append_words(pd_sink *sink, size_t count) {
  const size_t used = sink->waiting_words * sizeof(uint64_t);
  if (used + count * sizeof(uint64_t) > sink->waiting.bytes) {
    pd_buffer larger = {NULL, 0};
    sink->status = pd_buffer_reserve(&larger, 2 * (used + count * sizeof(uint64_t)), "a file");
    if (sink->status != POSDIV_OK)
      return NULL;
    if (used > 0)
      memcpy(larger.data, sink->waiting.data, used);
    pd_buffer_release(&sink->waiting);
    sink->waiting = larger;
  }
  sink->waiting_words += count;
  return (uint64_t *)sink->waiting.data + sink->waiting_words - count;
}

static void put_row(pd_sink *sink, uint64_t place, size_t count, const double *values) {
  while (count > 0 && sink->status == POSDIV_OK) {
    const size_t length = count < STRIPE - place % STRIPE ? count : STRIPE - place % STRIPE;
    uint64_t *const run = append_words(sink, VALUES + length);
    if (run == NULL)
      return;
    run[PLACE] = place;
    run[LENGTH] = length;
    memcpy(run + VALUES, values, length * sizeof *values);
    place += length;
    values += length;
    count -= length;
  }
}

void pd_sink_put(pd_sink *sink, int array, const hsize_t *start, pd_h5_shape part,
                 const double *values) {
  const hsize_t *const extent = sink->plan->array[array].shape.extent;
  uint64_t first = 0;
  for (int i = 0; i < array; ++i)
    first += pd_h5_count(sink->plan->array[i].shape);
  /* A row spans the fastest axis that the part does not fill, and all after it. */
  int outer = part.rank - 1;
  size_t row = part.extent[outer];
  while (outer > 0 && part.extent[outer] == extent[outer])
    row *= part.extent[--outer];
  for (size_t done = 0; done < pd_h5_count(part); done += row) {
    uint64_t place = first;
    uint64_t stride = 1;
    size_t rest = done;
    for (int i = part.rank - 1; i >= 0; --i) {
      place += (start[i] + rest % part.extent[i]) * stride;
      rest /= part.extent[i];
      stride *= extent[i];
    }
    put_row(sink, place, row, values + done);
  }
}

static int by_place(const void *a, const void *b) {
  const uint64_t left = (*(const uint64_t *const *)a)[PLACE];
  const uint64_t right = (*(const uint64_t *const *)b)[PLACE];
  return (left > right) - (left < right);
}

/* Neighbours in a stripe become one write. */
static posdiv_status write_sorted(pd_sink *sink, const uint64_t *const *runs, size_t count,
                                  uint64_t *stripe) {
  for (size_t i = 0; i < count;) {
    const uint64_t place = runs[i][PLACE];
    size_t length = 0;
    do {
      for (size_t j = 0; j < runs[i][LENGTH]; ++j)
        stripe[length++] = htole64(runs[i][VALUES + j]);
    } while (++i < count && runs[i][PLACE] == place + length && runs[i][PLACE] % STRIPE != 0);
    PD_TRY(pd_replacement_put(sink->file, sink->descriptor,
                              sink->head_size + place * sizeof(double), stripe,
                              length * sizeof(double)));
    sink->written += length;
  }
  return POSDIV_OK;
}

static posdiv_status write_runs(pd_sink *sink, const uint64_t *words, size_t word_count) {
  if (word_count == 0)
    return POSDIV_OK;
  size_t count = 0;
  for (const uint64_t *run = words; run < words + word_count; run += size_of(run))
    ++count;
  const uint64_t **const runs = pd_allocate(count, sizeof *runs, "a file");
  uint64_t *const stripe =
      pd_allocate(word_count < STRIPE ? word_count : STRIPE, sizeof *stripe, "a file");
  posdiv_status status = POSDIV_ERROR_MEMORY;
  if (runs != NULL && stripe != NULL) {
    count = 0;
    for (const uint64_t *run = words; run < words + word_count; run += size_of(run))
      runs[count++] = run;
    qsort(runs, count, sizeof *runs, by_place);
    status = write_sorted(sink, runs, count, stripe);
  }
  pd_free(stripe);
  pd_free(runs);
  return status;
}

#ifdef PD_HAVE_MPI

/* Words to or from all ranks, in the form that MPI takes. */
typedef struct {
  int *counts;
  int *starts;
  uint64_t *words;
  size_t total;
} parcels;

/* A pass touches stripes at regular distances, which a plain remainder could give to one rank. */
static int writer_of(const pd_sink *sink, const uint64_t *run) {
  return (int)(pd_scramble(run[PLACE] / STRIPE) % (uint64_t)sink->comm->size);
}

static posdiv_status require_countable(const pd_sink *sink, size_t words) {
  if (words > INT_MAX)
    return PD_FAIL(POSDIV_ERROR_UNSUPPORTED,
                   "cannot write '%s': one layer of a block is too large for one message",
                   sink->file->path);
  return POSDIV_OK;
}

static posdiv_status make_room(const pd_sink *sink, parcels *post) {
  for (int rank = 0; rank < sink->comm->size; ++rank) {
    post->starts[rank] = (int)post->total;
    post->total += (size_t)post->counts[rank];
    PD_TRY(require_countable(sink, post->total));
  }
  post->words = pd_allocate(post->total, sizeof *post->words, "a file");
  return post->words == NULL ? POSDIV_ERROR_MEMORY : POSDIV_OK;
}

static posdiv_status pack(const pd_sink *sink, parcels *out) {
  const uint64_t *const waiting = sink->waiting.data;
  PD_TRY(require_countable(sink, sink->waiting_words));
  if (waiting == NULL)
    return make_room(sink, out);
  for (const uint64_t *run = waiting; run < waiting + sink->waiting_words; run += size_of(run))
    out->counts[writer_of(sink, run)] += (int)size_of(run);
  PD_TRY(make_room(sink, out));
  memset(out->counts, 0, (size_t)sink->comm->size * sizeof *out->counts);
  for (const uint64_t *run = waiting; run < waiting + sink->waiting_words; run += size_of(run)) {
    const int rank = writer_of(sink, run);
    memcpy(out->words + out->starts[rank] + out->counts[rank], run, size_of(run) * sizeof *run);
    out->counts[rank] += (int)size_of(run);
  }
  return POSDIV_OK;
}

static posdiv_status deliver(pd_sink *sink, parcels *out, parcels *in) {
  const pd_comm *const comm = sink->comm;
  PD_TRY(pd_comm_agree(comm, pack(sink, out)));
  PD_TRY(PD_MPI(comm, MPI_Alltoall, out->counts, 1, MPI_INT, in->counts, 1, MPI_INT, comm->handle));
  PD_TRY(pd_comm_agree(comm, make_room(sink, in)));
  PD_TRY(PD_MPI(comm, MPI_Alltoallv, out->words, out->counts, out->starts, MPI_UINT64_T, in->words,
                in->counts, in->starts, MPI_UINT64_T, comm->handle));
  sink->status = write_runs(sink, in->words, in->total);
  return POSDIV_OK;
}

static posdiv_status write_together(pd_sink *sink) {
  const size_t size = (size_t)sink->comm->size;
  int *const lists = pd_allocate(4 * size, sizeof *lists, "a file");
  posdiv_status status = pd_comm_agree(sink->comm, lists == NULL ? POSDIV_ERROR_MEMORY : POSDIV_OK);
  if (status == POSDIV_OK && lists != NULL) {
    parcels out = {.counts = lists, .starts = lists + size};
    parcels in = {.counts = lists + 2 * size, .starts = lists + 3 * size};
    status = deliver(sink, &out, &in);
    pd_free(in.words);
    pd_free(out.words);
  }
  pd_free(lists);
  return status;
}

#endif

posdiv_status pd_sink_drain(pd_sink *sink, posdiv_status status) {
  status = pd_comm_agree(sink->comm, status == POSDIV_OK ? sink->status : status);
  if (status == POSDIV_OK && sink->comm->size == 1)
    sink->status = write_runs(sink, sink->waiting.data, sink->waiting_words);
#ifdef PD_HAVE_MPI
  else if (status == POSDIV_OK)
    status = write_together(sink);
#endif
  sink->waiting_words = 0;
  return status;
}
