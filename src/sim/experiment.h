/* The experiments: replaying a trace, climbing to failure, and holding a rate. */
#pragma once

#include "sim/world.h"

/* Returns the result, as doc/simulator.md describes it. `progress` climbs towards 1 meanwhile. */
json_t *experiment_run(const struct settings *settings, const struct inputs *inputs,
                       _Atomic float *progress);
