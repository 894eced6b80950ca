/* Failing with a message, and passing a failure up. */
#ifndef PD_CORE_ERROR_H
#define PD_CORE_ERROR_H

#include <posdiv/core.h>

enum { PD_MESSAGE_SIZE = 1024 };

/* Sets the calling thread's message. The arguments may include the current message. */
void pd_set_message(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A macro, so that the analyser sees which status comes back. */
#define PD_FAIL(status, ...) (pd_set_message(__VA_ARGS__), (status))

#define PD_TRY(call)                                                                               \
  do {                                                                                             \
    const posdiv_status pd_tried = (call);                                                         \
    if (pd_tried != POSDIV_OK)                                                                     \
      return pd_tried;                                                                             \
  } while (0)

#define PD_REQUIRE(condition, ...)                                                                 \
  do {                                                                                             \
    if (!(condition))                                                                              \
      return PD_FAIL(POSDIV_ERROR_ARGUMENT, __VA_ARGS__);                                          \
  } while (0)

#define PD_REQUIRE_POINTER(argument)                                                               \
  PD_REQUIRE((argument) != NULL, "%s: argument '%s' is NULL", __func__, #argument)

#endif
