#include "io/seal.h"

#include "core/error.h"
#include "core/hash.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define LABEL "\nposdiv checkpoint "
#define NUMBER "%016" PRIx64

enum {
  LABEL_SIZE = sizeof LABEL - 1,
  NUMBER_SIZE = 17, /* with the space or line end after it */
  SEAL_SIZE = LABEL_SIZE + 3 * NUMBER_SIZE
};

static posdiv_status read_at(const char *path, int descriptor, uint64_t offset, size_t count,
                             void *bytes) {
  for (size_t done = 0; done < count;) {
    const ssize_t got =
        pread(descriptor, (char *)bytes + done, count - done, (off_t)(offset + done));
    if (got == 0 || (got < 0 && errno != EINTR))
      return pd_system_failure("read", path, got == 0 ? EIO : errno);
    done += got > 0 ? (size_t)got : 0;
  }
  return POSDIV_OK;
}

static void compose(uint64_t body, uint64_t head, uint64_t sum, char *seal) {
  (void)snprintf(seal, SEAL_SIZE + 1, LABEL NUMBER " " NUMBER " " NUMBER "\n", body, head, sum);
}

posdiv_status pd_seal_put(const pd_replacement *file, int descriptor, uint64_t body,
                          const pd_head *head) {
  char seal[SEAL_SIZE + 1];
  compose(body, head->size, pd_hash_bytes(0, head->bytes, head->size), seal);
  return pd_replacement_put(file, descriptor, body, seal, SEAL_SIZE);
}

/* The seal, terminated, that is due after `body` bytes. */
static posdiv_status find_due(const char *path, int descriptor, uint64_t body, uint64_t head,
                              char *seal) {
  uint64_t sum = 0;
  unsigned char bytes[1 << 14] = {0};
  for (uint64_t offset = 0; offset < head; offset += sizeof bytes) {
    const size_t count = head - offset < sizeof bytes ? (size_t)(head - offset) : sizeof bytes;
    PD_TRY(read_at(path, descriptor, offset, count, bytes));
    sum += pd_hash_bytes(offset, bytes, count);
  }
  compose(body, head, sum, seal);
  return POSDIV_OK;
}

static posdiv_status check_open_file(const char *path, int descriptor, bool *sealed) {
  struct stat about;
  if (fstat(descriptor, &about) != 0)
    return pd_system_failure("read", path, errno);
  if (!S_ISREG(about.st_mode))
    return PD_FAIL(POSDIV_ERROR_IO, "cannot read '%s': it is not a regular file", path);
  char found[SEAL_SIZE + 1] = "";
  const uint64_t body = (uint64_t)about.st_size - SEAL_SIZE;
  if (about.st_size >= SEAL_SIZE)
    PD_TRY(read_at(path, descriptor, body, SEAL_SIZE, found));
  *sealed = memcmp(found, LABEL, LABEL_SIZE) == 0;
  if (!*sealed)
    return POSDIV_OK;
  const uint64_t head = strtoull(found + LABEL_SIZE + NUMBER_SIZE, NULL, 16);
  char due[SEAL_SIZE + 1] = "";
  if (head <= body)
    PD_TRY(find_due(path, descriptor, body, head, due));
  if (memcmp(found, due, SEAL_SIZE) != 0)
    return PD_FAIL(POSDIV_ERROR_FORMAT,
                   "the checkpoint '%s' is damaged: its length or the checksum of its metadata and "
                   "note is wrong",
                   path);
  return POSDIV_OK;
}

posdiv_status pd_seal_check(const char *path, bool *sealed) {
  const int descriptor = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0)
    return pd_system_failure("read", path, errno);
  const posdiv_status status = check_open_file(path, descriptor, sealed);
  (void)close(descriptor);
  return status;
}
