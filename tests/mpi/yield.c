/* A library for LD_PRELOAD. MPICH spins in UCX while it waits, so with more ranks than cores each
 * message would cost a whole time slice. */
#include <dlfcn.h>
#include <sched.h>
#include <stddef.h>

unsigned ucp_worker_progress(void *worker);

unsigned ucp_worker_progress(void *worker) {
  static unsigned (*real)(void *);
  if (real == NULL)
    real = (unsigned (*)(void *))dlsym(RTLD_NEXT, "ucp_worker_progress");
  const unsigned events = real(worker);
  if (events == 0)
    (void)sched_yield();
  return events;
}
