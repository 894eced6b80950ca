/* Processor and wall-clock time, in seconds. */
#ifndef RUN_CLOCKS_H
#define RUN_CLOCKS_H

typedef struct clocks {
  double cpu; /* of all this process's threads */
  double wall;
} clocks;

/* The time since the process started. Call it once at the start of main. */
clocks clocks_now(void);

#endif
