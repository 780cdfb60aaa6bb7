/* A pool as hashing sees it. A member is known by its number: its place in the order of names. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ROSTER_MEMBER_BITS = 14, ROSTER_MOST = 1 << ROSTER_MEMBER_BITS };

#define WEIGHT_LEAST 0.001
#define WEIGHT_MOST 10000.0

struct roster_member {
	uint64_t seed;
	uint32_t weight;  /* in thousandths */
	float load_scale; /* what turns its load into load per unit of weight */
};

/* A zeroed roster is empty. */
struct roster {
	struct roster_member *items;
	size_t count;
	struct ring *ring; /* NULL until a strategy needs it */
};

/* Call it in the order of the names, ignoring letter case, so that file order changes nothing. */
void roster_add(struct roster *roster, const char *name, double weight);

/* Sets a weight, held within the limits. The ring does not depend on it. */
void roster_member_weigh(struct roster_member *member, double weight);

void roster_free(struct roster *roster);

enum { BLOCK_LANES = 32 };

/* Candidates laid out for vector instructions. A spare lane has an infinite scale. */
struct candidate_block {
	uint32_t seed_low[BLOCK_LANES], seed_high[BLOCK_LANES];
	float scale[BLOCK_LANES]; /* 1 / weight */
};

/* The members that a strategy may choose from. */
struct candidates {
	const struct roster *roster;
	size_t count;
	uint16_t *members;    /* in rising order */
	bool *admitted;       /* by member */
	uint64_t *share_ends; /* running sums of the weights, in their largest common unit */
	uint64_t total_weight;
	uint32_t most_weight;
	bool even;    /* all weigh the same */
	bool vectors; /* the processor has the vector instructions */
	struct candidate_block *blocks;
};

/* `admitted` has a flag for each member. */
void candidates_init(struct candidates *candidates, const struct roster *roster,
                     const bool *admitted);
void candidates_free(struct candidates *candidates);

/* The place in `members` of the candidate whose share holds `point`, which is below the last end.
 */
size_t candidates_find_share(const struct candidates *candidates, uint64_t point);
