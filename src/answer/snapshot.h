/* All that answering reads: a policy, and how its surrogates stood at one moment. Immutable. */
#pragma once

#include "policy/policy.h"
#include "route/learning.h"

struct standing {
	uint16_t up; /* a bit for each of the surrogate's addresses */
	bool drained;
	float load; /* infinite if it is not known */
	double weight;
};

/* Why these are the candidates, from best to worst. */
enum basis {
	BASIS_READY,     /* up, and not drained */
	BASIS_UNDRAINED, /* none is ready, so all count as up */
	BASIS_UP,        /* all are drained, so none counts as drained */
	BASIS_ALL,       /* both */
	BASIS_NONE,      /* no surrogate has an address of the family */
};

struct family_view {
	enum basis basis;
	struct candidates candidates;
	uint16_t *usable;      /* by member: the addresses to answer with, a bit for each */
	struct address *first; /* by member: the first of them, close at hand */
};

struct pool_view {
	const struct pool *pool;
	struct roster roster; /* with the weights of the moment, and the pool's ring */
	const struct standing *standings;
	float *loads;
	bool *ready; /* by member: up in some family, and not drained */
	struct family_view families[FAMILY_COUNT];
};

struct snapshot {
	const struct policy *policy;
	const struct learning *learnings; /* by route; the one part that changes */
	struct pool_view *pools;
	struct arena arena;
};

/* Copies `standings`, which has one for each surrogate, pool after pool. Borrows the rest. */
struct snapshot *snapshot_new(const struct policy *policy, const struct standing *standings,
                              const struct learning *learnings);
void snapshot_free(struct snapshot *snapshot);

/* Where the route's candidates come from: its pool, or the fallback while only that has any ready.
 */
static inline const struct pool_view *
snapshot_choose_pool(const struct snapshot *snapshot, const struct route *route, enum family family)
{
	const struct pool_view *view = &snapshot->pools[route->pool->number];
	enum basis basis = view->families[family].basis;
	if (basis == BASIS_READY || basis == BASIS_NONE || !route->fallback)
		return view;
	const struct pool_view *fallback = &snapshot->pools[route->fallback->number];
	return fallback->families[family].basis == BASIS_READY ? fallback : view;
}
