/* What the tests on several ranks share. */
#ifndef TEST_WORLD_H
#define TEST_WORLD_H

#include "support/scratch.h"

int world_rank(void);

/* One scratch folder for all ranks. Collective. */
path_name shared_folder(void);
void remove_shared(const path_name *folder);

#endif
