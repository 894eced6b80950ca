#include "mesh/halos.h"

#include "core/error.h"

#include <string.h>

posdiv_status posdiv_halos_count(const posdiv_halos *halos, int *count) {
  PD_REQUIRE_POINTER(halos);
  PD_REQUIRE_POINTER(count);
  *count = halos->count;
  return POSDIV_OK;
}

static posdiv_status require_message(const posdiv_halos *halos, int message) {
  PD_REQUIRE(message >= 0 && message < halos->count, "there is no message %d; the exchange has %d",
             message, halos->count);
  return POSDIV_OK;
}

posdiv_status posdiv_halos_get_route(const posdiv_halos *halos, int message, int *patch,
                                     posdiv_side *side, int *level, int *cell) {
  PD_REQUIRE_POINTER(halos);
  PD_TRY(require_message(halos, message));
  const pd_message *const chosen = halos->messages + message;
  if (patch != NULL)
    *patch = chosen->patch;
  if (side != NULL)
    *side = chosen->side;
  if (level != NULL)
    *level = 0;
  if (cell != NULL)
    memcpy(cell, chosen->cell, sizeof chosen->cell);
  return POSDIV_OK;
}

posdiv_status posdiv_halos_get_buffers(const posdiv_halos *halos, int message,
                                       const double **outgoing, size_t *sent, double **incoming,
                                       size_t *received) {
  PD_REQUIRE_POINTER(halos);
  PD_TRY(require_message(halos, message));
  const pd_message *const chosen = halos->messages + message;
  if (outgoing != NULL)
    *outgoing = chosen->outgoing;
  if (sent != NULL)
    *sent = chosen->doubles;
  if (incoming != NULL)
    *incoming = chosen->incoming;
  if (received != NULL)
    *received = chosen->doubles;
  return POSDIV_OK;
}
