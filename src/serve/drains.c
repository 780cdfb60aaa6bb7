#include "serve/drains.h"

#include "base/memory.h"
#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct drain *drains_find(const struct drains *drains, const char *name)
{
	if (!drains->by_name.count)
		return NULL;
	char *folded = memory_text(name);
	text_lower(folded);
	struct drain *drain = table_find(&drains->by_name, folded, strlen(folded));
	free(folded);
	return drain;
}

bool drains_hold(const struct drains *drains, const char *name)
{
	const struct drain *drain = drains_find(drains, name);
	return drain && drain->active;
}

void drains_set(struct drains *drains, const char *name, bool active, const char *reason,
                double since)
{
	struct drain *drain = drains_find(drains, name);
	if (!drain) {
		size_t size = strlen(name);
		drain = memory_new(1, sizeof *drain + size + 1);
		text_lower(memcpy(drain->name, name, size + 1));
		table_put(&drains->by_name, drain->name, size, drain);
	}
	drain->active = active;
	drain->since = since;
	snprintf(drain->reason, sizeof drain->reason, "%s", reason);
}

void drains_free(struct drains *drains)
{
	for (size_t i = 0; i < drains->by_name.capacity; i++)
		free(drains->by_name.slots[i].value);
	table_free(&drains->by_name);
}
