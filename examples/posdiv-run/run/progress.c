#include "run/progress.h"

#include "base/clocks.h"

#include <math.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

progress progress_start(bool shown, double fraction) {
  const double now = clocks_now().wall;
  const bool on_terminal = isatty(STDOUT_FILENO);
  return (progress){.shown = shown,
                    .on_terminal = on_terminal,
                    .first_fraction = fraction,
                    .start = now,
                    .next_update = on_terminal ? now : now + 2};
}

static void describe_time_left(char *text, size_t capacity, double seconds) {
  if (seconds < 100)
    (void)snprintf(text, capacity, "%.0f s", ceil(seconds));
  else if (seconds < 6000)
    (void)snprintf(text, capacity, "%.0f min", seconds / 60);
  else if (seconds < 48 * 3600)
    (void)snprintf(text, capacity, "%.1f h", seconds / 3600);
  else
    (void)snprintf(text, capacity, "%.3g days", seconds / 86400);
}

static void draw_bar(double fraction, const char *status) {
  static const char full[] = "########################";
  const int width = (int)sizeof full - 1;
  struct winsize window = {0};
  const bool sized = ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
  char line[200];
  (void)snprintf(line, sizeof line, "[%-*.*s] %s", width, (int)(fraction * width), full, status);
  /* A line that wraps could not be redrawn in place. */
  printf("\r%.*s\033[K", (sized ? window.ws_col : 80) - 1, line);
}

void progress_update(progress *bar, double fraction, double time, double step) {
  if (!bar->shown)
    return;
  const double now = clocks_now().wall;
  if (now < bar->next_update)
    return;
  const double elapsed = now - bar->start;
  char left[32];
  char status[128];
  describe_time_left(left, sizeof left,
                     elapsed * (1 - fraction) / (fraction - bar->first_fraction));
  (void)snprintf(status, sizeof status, "%3.0f%%  t = %.4g, step %.0f, %s left",
                 floor(100 * fraction), time, step, left);
  if (bar->on_terminal)
    draw_bar(fraction, status);
  else
    printf("%s\n", status);
  (void)fflush(stdout);
  bar->bar_drawn = bar->on_terminal;
  bar->next_update = now + (bar->on_terminal ? 0.1 : fmin(fmax(5, elapsed / 4), 300));
}

void progress_end(progress *bar) {
  if (bar->bar_drawn)
    printf("\r\033[K");
  bar->bar_drawn = false;
}
