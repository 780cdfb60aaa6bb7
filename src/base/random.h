/* Fast, repeatable random numbers (SplitMix64). Not for secrets. Any seed is a valid state. */
#pragma once

#include "base/hash.h"

struct random {
	uint64_t state;
};

static inline uint64_t random_next(struct random *random)
{
	return hash_mix(random->state += HASH_STEP);
}

/* Uniform in [0, 1). */
static inline double random_unit(struct random *random)
{
	return (double)(random_next(random) >> 11) * 0x1p-53;
}

/* Uniform in [0, bound). */
static inline uint32_t random_below(struct random *random, uint32_t bound)
{
	return (uint32_t)((random_next(random) >> 32) * bound >> 32);
}
