#include "core/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char last_message[PD_MESSAGE_SIZE];

void pd_set_message(const char *format, ...) {
  char message[PD_MESSAGE_SIZE] = "";
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  memcpy(last_message, message, sizeof message);
}

const char *posdiv_error_message(void) {
  return last_message;
}

const char *posdiv_status_string(posdiv_status status) {
  static const char *const descriptions[] = {
      [POSDIV_OK] = "success",
      [POSDIV_ERROR_ARGUMENT] = "invalid argument",
      [POSDIV_ERROR_MEMORY] = "out of memory",
      [POSDIV_ERROR_UNSUPPORTED] = "not supported",
      [POSDIV_ERROR_INADMISSIBLE] = "density or pressure not positive",
      [POSDIV_ERROR_DIVERGENCE] = "magnetic field not solenoidal",
      [POSDIV_ERROR_CALLBACK] = "callback failed",
      [POSDIV_ERROR_TIME_STEP] = "time step collapsed",
      [POSDIV_ERROR_IO] = "input or output failed",
      [POSDIV_ERROR_FORMAT] = "damaged or foreign file",
      [POSDIV_STOPPED] = "stopped by a hook",
  };
  const size_t known = sizeof descriptions / sizeof descriptions[0];
  return (size_t)status < known ? descriptions[status] : "unknown status";
}
