#include "route/roster.h"

#include "base/hash.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

void roster_add(struct roster *roster, const char *name, double weight)
{
	struct roster_member *member = LIST_APPEND(*roster);
	member->seed = hash_folded(name);
	roster_member_weigh(member, weight);
}

void roster_member_weigh(struct roster_member *member, double weight)
{
	member->weight = (uint32_t)lround(fmin(fmax(weight, WEIGHT_LEAST), WEIGHT_MOST) * 1000);
	member->load_scale = (float)(1000.0 / member->weight);
}

void roster_free(struct roster *roster)
{
	free(roster->items);
	free(roster->ring);
	*roster = (struct roster){0};
}

static uint32_t common_divisor(uint32_t a, uint32_t b)
{
	while (b) {
		uint32_t rest = a % b;
		a = b;
		b = rest;
	}
	return a;
}

static void sum_weights(struct candidates *candidates)
{
	uint32_t unit = 0;
	for (size_t i = 0; i < candidates->count; i++) {
		uint32_t weight = candidates->roster->items[candidates->members[i]].weight;
		unit = common_divisor(weight, unit);
		candidates->total_weight += weight;
		candidates->most_weight = MAX_OF(candidates->most_weight, weight);
		candidates->share_ends[i] = candidates->total_weight;
	}
	for (size_t i = 0; unit && i < candidates->count; i++)
		candidates->share_ends[i] /= unit;
	candidates->even = unit == candidates->most_weight;
}

static void fill_blocks(struct candidates *candidates)
{
	size_t blocks = (candidates->count + BLOCK_LANES - 1) / BLOCK_LANES;
	candidates->blocks = memory_new(blocks, sizeof *candidates->blocks);
	for (size_t i = 0; i < blocks * BLOCK_LANES; i++) {
		struct candidate_block *block = &candidates->blocks[i / BLOCK_LANES];
		size_t lane = i % BLOCK_LANES;
		block->scale[lane] = INFINITY;
		if (i >= candidates->count)
			continue;
		const struct roster_member *member =
			&candidates->roster->items[candidates->members[i]];
		block->seed_low[lane] = (uint32_t)member->seed;
		block->seed_high[lane] = (uint32_t)(member->seed >> 32) | 1;
		block->scale[lane] = 1 / (float)member->weight;
	}
}

void candidates_init(struct candidates *candidates, const struct roster *roster,
                     const bool *admitted)
{
	*candidates = (struct candidates){
		.roster = roster,
		.members = memory_new(roster->count, sizeof *candidates->members),
		.admitted = memory_new(roster->count, sizeof *candidates->admitted),
		.share_ends = memory_new(roster->count, sizeof *candidates->share_ends),
	};
#ifdef __x86_64__
	candidates->vectors = __builtin_cpu_supports("avx2");
#endif
	for (size_t member = 0; member < roster->count; member++) {
		candidates->admitted[member] = admitted[member];
		if (admitted[member])
			candidates->members[candidates->count++] = (uint16_t)member;
	}
	sum_weights(candidates);
	fill_blocks(candidates);
}

void candidates_free(struct candidates *candidates)
{
	free(candidates->members);
	free(candidates->admitted);
	free(candidates->share_ends);
	free(candidates->blocks);
	*candidates = (struct candidates){0};
}

size_t candidates_find_share(const struct candidates *candidates, uint64_t point)
{
	if (candidates->even)
		return point;
	size_t low = 0;
	for (size_t high = candidates->count - 1; low < high;) {
		size_t middle = (low + high) / 2;
		if (candidates->share_ends[middle] > point)
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}
