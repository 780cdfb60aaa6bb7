/* The cross product of lists of settings, and running it on all cores. */
#pragma once

#include "sim/experiment.h"

enum { SWEEP_MOST_RUNS = 100000 };

/* Its owner sets the first two, and zeroes the rest. */
struct sweep {
	enum experiment experiment;
	const struct route *route;

	LIST_OF(const char *) values[PARAMETERS_MOST]; /* by parameter; empty for the default */
	LIST_OF(struct settings) runs;
	struct arena arena;
};

/* Adds values, parted by commas. One that the parameter already has is left out. */
void sweep_add(struct sweep *sweep, size_t parameter, const char *list);

/* Makes the runs. The strategy varies fastest. */
bool sweep_expand(struct sweep *sweep, struct error *error);

/* Gives each parameter's text in this run, or NULL. */
void sweep_texts(const struct sweep *sweep, size_t run, const char *texts[PARAMETERS_MOST]);

/* Returns the results in order. `show`, unless NULL, is told the share done several times a second.
 */
json_t *sweep_run(const struct sweep *sweep, const struct inputs *inputs, unsigned jobs,
                  void (*show)(double done));

void sweep_free(struct sweep *sweep);
