#include "mesh/timers.h"

#include "core/error.h"

#include <omp.h>

double pd_clock(void) {
  return omp_get_wtime();
}

void pd_charge(posdiv_mesh *mesh, posdiv_timer timer, double start) {
  const double seconds = pd_clock() - start;
#pragma omp atomic update
  mesh->seconds[timer] += seconds;
}

const char *posdiv_timer_name(posdiv_timer timer) {
  static const char *const names[PD_TIMERS] = {
      [POSDIV_TIMER_STAGES] = "stages",         [POSDIV_TIMER_COS] = "cos",
      [POSDIV_TIMER_SOURCES] = "stiff_sources", [POSDIV_TIMER_SURVEYS] = "surveys",
      [POSDIV_TIMER_HALOS] = "halos",           [POSDIV_TIMER_OPEN_SIDES] = "open_sides",
      [POSDIV_TIMER_PROJECTION] = "projection", [POSDIV_TIMER_FILES] = "files"};
  return (int)timer >= 0 && (int)timer < PD_TIMERS ? names[timer] : NULL;
}

posdiv_status posdiv_mesh_get_timer(const posdiv_mesh *mesh, posdiv_timer timer, double *seconds) {
  PD_REQUIRE_POINTER(mesh);
  PD_REQUIRE_POINTER(seconds);
  PD_REQUIRE(posdiv_timer_name(timer) != NULL, "timer %d is not a posdiv_timer", (int)timer);
#pragma omp atomic read
  *seconds = mesh->seconds[timer];
  return POSDIV_OK;
}
