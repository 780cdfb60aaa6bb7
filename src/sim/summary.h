/* The figures of a run, from its ledger. */
#pragma once

#include "sim/world.h"

/* Periods from `first` up to `end`, which is not one of them. */
struct window {
	size_t first, end;
};

/* Adds the window's figures, and the whole run's counts and timeline. */
void summary_add(json_t *result, const struct world *world, struct window window);

/* Adds only the figures of latency. */
void summary_add_latency(json_t *result, const struct world *world, struct window window);

/* The mean use of CPUs, disks or server links in the last period, whichever is highest. */
double summary_busiest_use(const struct world *world);
