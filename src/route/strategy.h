/* The strategies, by name. */
#pragma once

#include "route/decision.h"

/* How a strategy lines the candidates up for a key. */
enum lineup { LINEUP_NONE, LINEUP_RING, LINEUP_RANKING };

enum learns { LEARNS_NOTHING, LEARNS_WALKS, LEARNS_DEMAND };

struct strategy {
	const char *name;
	void (*choose)(struct decision *decision);
	enum lineup lineup;
	unsigned replicas; /* by default; 0 if it has no fixed set */
	enum learns learns;
	bool reads_load, reads_distance;
};

/* Returns NULL past the last. */
const struct strategy *strategy_at(size_t index);

/* Ignores letter case. Returns NULL for an unknown name. */
const struct strategy *strategy_find(const char *name);

/* Builds what the strategy needs of a complete roster. */
void strategy_prepare(const struct strategy *strategy, struct roster *roster);

/* Chooses the wanted number of different candidates; `adaptive` may choose more. */
static inline void strategy_decide(struct decision *decision)
{
	const struct strategy *strategy = decision->rules->strategy;
	if (!strategy->reads_distance)
		decision->distances = NULL;
	decision->count = 0;
	strategy->choose(decision);
}
