/* The surrogates that an operator has taken out of service, by name, in any letter case. */
#pragma once

#include "base/table.h"

#include <stdbool.h>

enum { DRAIN_REASON_MOST = 255 };

struct drain {
	bool active; /* a lifted one is remembered, lest a late read of the database bring it back
	              */
	double since;
	char reason[DRAIN_REASON_MOST + 1];
	char name[]; /* in lower case */
};

/* A zeroed set is empty. */
struct drains {
	struct table by_name;
};

/* Returns NULL if the name was never drained or undrained. */
struct drain *drains_find(const struct drains *drains, const char *name);
bool drains_hold(const struct drains *drains, const char *name);

void drains_set(struct drains *drains, const char *name, bool active, const char *reason,
                double since);
void drains_free(struct drains *drains);
