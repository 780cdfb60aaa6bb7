#include "serve/edition.h"

#include "route/strategy.h"

#include <stdlib.h>

static bool route_learns(const struct route *route)
{
	return route->rules.strategy->learns ||
	       (route->large && route->large->rules.strategy->learns);
}

struct edition *edition_new(struct policy *policy, struct edition *earlier)
{
	struct edition *edition = memory_new(1, sizeof *edition);
	edition->policy = policy;
	edition->walks = memory_new(policy->routes.count, sizeof(struct walks *));
	edition->bequeathed = memory_new(policy->routes.count, sizeof *edition->bequeathed);
	for (size_t i = 0; i < policy->routes.count; i++) {
		const struct route *route = &policy->routes.items[i];
		if (!route_learns(route))
			continue;
		const struct route *former =
			earlier ? policy_find_route(earlier->policy, route->name) : NULL;
		if (former && earlier->walks[former->number]) {
			edition->walks[i] = earlier->walks[former->number];
			earlier->bequeathed[former->number] = true;
		} else {
			edition->walks[i] =
				walks_new(name_is_wildcard(route->name) ? WALKS_SLOTS : 1);
		}
	}
	return edition;
}

void edition_free(struct edition *edition)
{
	if (!edition)
		return;
	for (size_t i = 0; i < edition->policy->routes.count; i++)
		if (!edition->bequeathed[i])
			walks_free(edition->walks[i]);
	free(edition->walks);
	free(edition->bequeathed);
	fleet_free(edition->fleet);
	policy_free(edition->policy);
	free(edition);
}

static void apply_watch(struct standing *standing, const struct watch *watch)
{
	for (unsigned i = 0; i < SURROGATE_MOST_ADDRESSES && watch->health[i]; i++)
		if (!watch->health[i]->health.up)
			standing->up &= (uint16_t) ~(1U << i);
	if (!watch->load)
		return;
	const struct gauge *gauge = &watch->load->gauge;
	standing->load = (float)gauge->load;
	standing->drained |= monitor_is_draining(watch->load);
	if (gauge->last.share > 0)
		standing->weight *= gauge->last.share;
	if (gauge->last.down)
		standing->up = 0;
}

struct snapshot *edition_snapshot(const struct edition *edition, const struct drains *drains)
{
	const struct policy *policy = edition->policy;
	struct standing *standings = memory_new(policy->surrogate_count, sizeof *standings);
	for (const struct pool *pool = policy->pools.items;
	     pool < policy->pools.items + policy->pools.count; pool++) {
		for (size_t member = 0; member < pool->surrogates.count; member++) {
			const struct surrogate *surrogate = &pool->surrogates.items[member];
			struct standing *standing = &standings[pool->first + member];
			standing->up = (uint16_t)((1U << surrogate->addresses.count) - 1);
			standing->drained = drains_hold(drains, surrogate->heading.text);
			standing->weight = surrogate->weight;
			if (edition->fleet)
				apply_watch(standing,
				            &edition->fleet->watches[pool->first + member]);
		}
	}
	struct snapshot *snapshot = snapshot_new(policy, standings, edition->walks);
	free(standings);
	return snapshot;
}
