#include "sim/steer/resolvers.h"

#include <math.h>
#include <stdlib.h>

enum { LEAST_PLACES = 1024 };

void resolvers_start(struct resolvers *resolvers, const struct settings *settings, uint64_t seed)
{
	*resolvers =
		(struct resolvers){settings, .seed = seed,
	                           .places = memory_new(LEAST_PLACES, sizeof(struct cached_answer)),
	                           .mask = LEAST_PLACES - 1};
	lottery_make_zipf(&resolvers->sizes, settings->resolvers, 1);
}

void resolvers_free(struct resolvers *resolvers)
{
	free(resolvers->sizes.tickets);
	free(resolvers->places);
}

static uint64_t tag_of(uint32_t resolver, uint64_t key)
{
	return hash_mix(key + resolver * HASH_STEP) | 1;
}

void resolvers_expect(const struct resolvers *resolvers, uint32_t resolver, uint64_t key)
{
	__builtin_prefetch(&resolvers->places[(tag_of(resolver, key) >> 32) & resolvers->mask]);
}

static struct cached_answer *seek(const struct resolvers *resolvers, uint64_t tag)
{
	size_t at = (size_t)(tag >> 32) & resolvers->mask;
	while (resolvers->places[at].tag && resolvers->places[at].tag != tag)
		at = (at + 1) & resolvers->mask;
	return &resolvers->places[at];
}

/* Moves the answers that still live to a table that they fill at most a third of. */
static void drop_expired(struct resolvers *resolvers, double now)
{
	struct cached_answer *old = resolvers->places;
	size_t old_size = resolvers->mask + 1;
	resolvers->count = 0;
	for (size_t i = 0; i < old_size; i++)
		resolvers->count += old[i].expires > now;
	while (resolvers->mask < 3 * resolvers->count)
		resolvers->mask = 2 * resolvers->mask + 1;
	resolvers->places = memory_new(resolvers->mask + 1, sizeof *old);
	for (size_t i = 0; i < old_size; i++)
		if (old[i].expires > now)
			*seek(resolvers, old[i].tag) = old[i];
	free(old);
}

struct cached_answer *resolvers_find(struct resolvers *resolvers, uint32_t resolver, uint64_t key,
                                     double now)
{
	if (resolvers->count > resolvers->mask / 4 * 3)
		drop_expired(resolvers, now);
	uint64_t tag = tag_of(resolver, key);
	struct cached_answer *answer = seek(resolvers, tag);
	resolvers->count += !answer->tag;
	answer->tag = tag;
	return answer;
}

double resolvers_expiry(const struct resolvers *resolvers, uint32_t resolver, double now,
                        double ttl)
{
	struct random nature = {resolvers->seed ^ hash_mix(resolver)};
	bool overstays = random_unit(&nature) < resolvers->settings->overstay;
	double expiry = now + (overstays ? MAX_OF(ttl, resolvers->settings->overstay_for) : ttl);
	if (random_unit(&nature) >= resolvers->settings->whole_seconds)
		return expiry;
	double beat = random_unit(&nature); /* its clock's seconds start here */
	return floor(expiry - beat) + 1 + beat;
}
