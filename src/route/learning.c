#include "route/learning.h"

#include "route/strategy.h"

#include <stdlib.h>
#include <string.h>

void learning_provide(struct learning *learning, const struct rules *rules,
                      const struct roster *roster, bool many_names)
{
	if (rules->strategy->learns == LEARNS_WALKS && !learning->walks)
		learning->walks = walks_new(many_names ? WALKS_SLOTS : 1);
	if (rules->strategy->learns == LEARNS_DEMAND && !learning->demand)
		learning->demand = demand_new(many_names);
	if (rules->strategy->learns == LEARNS_DEMAND && !learning->balance)
		learning->balance = balance_new(roster);
}

const char *const learning_kinds[] = {"walks", "demand", "balance", NULL};

uint8_t *learning_export(const struct learning *learning, const char *kind, size_t *size)
{
	*size = 0;
	if (learning->walks && !strcmp(kind, "walks"))
		return walks_export(learning->walks, size);
	if (learning->demand && !strcmp(kind, "demand"))
		return demand_export(learning->demand, size);
	return learning->balance && !strcmp(kind, "balance")
	               ? balance_export(learning->balance, size)
	               : NULL;
}

void learning_import(struct learning *learning, const char *kind, const uint8_t *bytes, size_t size,
                     double now)
{
	if (learning->walks && !strcmp(kind, "walks"))
		walks_import(learning->walks, bytes, size, now);
	else if (learning->demand && !strcmp(kind, "demand"))
		demand_import(learning->demand, bytes, size);
	else if (learning->balance && !strcmp(kind, "balance"))
		balance_import(learning->balance, bytes, size);
}

void learning_free(struct learning *learning)
{
	walks_free(learning->walks);
	demand_free(learning->demand);
	free(learning->balance);
}
