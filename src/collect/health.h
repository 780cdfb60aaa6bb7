/* Whether an address is up, from its run of probe results. */
#pragma once

#include "policy/policy.h"

/* A zeroed health has heard nothing. */
struct health {
	bool up;
	bool settled;    /* if not, the next result decides alone */
	unsigned streak; /* results in a row that disagree with `up` */
};

/* From what was known before a restart or a new check. Down must rise as usual, while up falls at
 * once, since the address may have died in between. */
static inline struct health health_resume(bool up)
{
	return (struct health){.up = up, .settled = !up};
}

/* Counts one result. Returns true if it changed `up`. */
bool health_observe(struct health *health, const struct health_rules *rules, bool passed);
