/* Failures on demand, and a count of the blocks not yet freed. For the tests named test_alloc*,
 * whose calls of calloc, malloc and free the linker sends here. */
#ifndef TEST_FAULTS_H
#define TEST_FAULTS_H

#include <stdbool.h>

/* Plans that, of the events of `kind` that occur while faults are enabled, the one numbered
 * `event`, from 0, fails. A negative number plans no failure. */
enum { FAULT_ALLOCATION = 0 };
void fault_plan(int kind, long event);
void fault_enable(bool enabled);

/* Counts an event, and tells whether it is the one to fail. */
bool fault_strikes(int kind);

/* The events of the planned kind so far. */
long fault_events(void);

/* The blocks that were allocated while faults were enabled, and are not yet freed. */
int fault_live_blocks(void);

#endif
