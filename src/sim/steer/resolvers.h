/* Caching resolvers, of very unequal size. The router hears only of their misses. */
#pragma once

#include "sim/load/lottery.h"
#include "sim/settings.h"

struct cached_answer {
	uint64_t tag; /* of the resolver and the hostname; 0 in a free place */
	double expires;
	uint16_t count;
	uint16_t members[ANSWERS_MOST];
};

struct resolvers {
	const struct settings *settings;
	struct lottery sizes;
	uint64_t seed;
	struct cached_answer *places;
	size_t mask, count;
};

void resolvers_start(struct resolvers *resolvers, const struct settings *settings, uint64_t seed);
void resolvers_free(struct resolvers *resolvers);

/* A client always asks the same one. */
static inline uint32_t resolvers_of_client(const struct resolvers *resolvers, uint32_t client)
{
	return lottery_draw(&resolvers->sizes, hash_mix(resolvers->seed + client));
}

/* Starts fetching from memory what resolvers_find() will read. */
void resolvers_expect(const struct resolvers *resolvers, uint32_t resolver, uint64_t key);

/* The resolver's answer for this key, which may have expired. It lasts until the next call. */
struct cached_answer *resolvers_find(struct resolvers *resolvers, uint32_t resolver, uint64_t key,
                                     double now);

/* Until when the resolver keeps an answer that it gets now. */
double resolvers_expiry(const struct resolvers *resolvers, uint32_t resolver, double now,
                        double ttl);
