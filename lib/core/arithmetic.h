/* The floating-point environment of work that threads share. A host may flush to zero, round
 * otherwise or trap in some threads only, and the result must not depend on who does what. */
#ifndef PD_CORE_ARITHMETIC_H
#define PD_CORE_ARITHMETIC_H

#include <fenv.h>

/* Returns the thread's own environment. */
static inline fenv_t pd_enter_default_arithmetic(void) {
  fenv_t own;
  (void)fegetenv(&own);
  (void)fesetenv(FE_DFL_ENV);
  return own;
}

/* Flags that were raised meanwhile are dropped: unused lanes divide by zero. */
static inline void pd_leave_default_arithmetic(const fenv_t *own) {
  (void)fesetenv(own);
}

#endif
