#include "route/balance.h"

#include "base/memory.h"
#include "base/table.h"
#include "dns/wire.h"
#include "route/relaxed.h"

#include <math.h>
#include <stdlib.h>

enum { ENTRY_BYTES = 12 };

#define NOISE_SHARE 0.125F /* of `busy`: differences in loads this small mean little */
#define STRAIN_GAIN 1.5F
#define DEBT_GAIN 0.1F        /* a second */
#define SURPLUS_GAIN 0.3F     /* likewise; it keeps the mean room near 1 */
#define DEBT_SECONDS 300.0F   /* in which a debt fades */
#define TOLERATED_STRAIN 0.4F /* before cold names are shed */
#define MOST_ROOM 4.0F
#define MOST_DEBT 5.0F
#define SWAMPED_STRAIN 1.5F /* above the others alone */
#define WARMING_SECONDS 90.0F

struct balance *balance_new(const struct roster *roster)
{
	struct balance *balance =
		memory_new(1, sizeof *balance + roster->count * sizeof(struct pressure));
	balance->count = roster->count;
	for (size_t member = 0; member < roster->count; member++)
		balance->members[member] =
			(struct pressure){roster->items[member].seed, .room = 1, .warmth = 1};
	return balance;
}

/* What one tick knows of the pool. */
struct round {
	float busy, noise;
	float usual;   /* the mean of the loads' logarithms */
	float surplus; /* the logarithm of the mean room */
	float swamped, seconds, smoothing;
};

static void steer(struct pressure *member, float load, const struct round *round)
{
	float strain = logf(load + round->noise) - round->usual;
	member->strain += round->smoothing * (strain - member->strain);

	/* Past the debt at which only cold names are left, it grows only under real overload. */
	float cold_debt = -logf(BALANCE_COLD_ROOM);
	float push = member->debt > cold_debt ? strain - TOLERATED_STRAIN : strain;
	float debt = member->debt + (DEBT_GAIN * push + SURPLUS_GAIN * round->surplus -
	                             member->debt / DEBT_SECONDS) *
	                                    round->seconds;
	member->debt = fminf(fmaxf(debt, -logf(MOST_ROOM)), MOST_DEBT);

	float room = fminf(expf(-member->debt - STRAIN_GAIN * member->strain), MOST_ROOM);
	if (load < round->busy)
		room = fmaxf(room, BALANCE_COLD_ROOM);
	else if (strain > round->swamped)
		room = 0;
	POKE(member->room, room);
}

void balance_tick(struct balance *balance, const struct roster *roster, const bool *ready,
                  const float *loads, double busy, double poll, double seconds)
{
	struct round round = {(float)busy, (float)busy * NOISE_SHARE,
	                      .seconds = (float)fmin(seconds, 2),
	                      .smoothing = (float)(1 - exp(-seconds / (fmax(poll, 0.1) * 0.5F)))};
	size_t known = 0;
	for (size_t i = 0; i < balance->count; i++) {
		if (ready[i] && isfinite(loads[i])) {
			round.usual += logf(loads[i] * roster->items[i].load_scale + round.noise);
			round.surplus += PEEK(balance->members[i].room);
			known++;
		}
	}
	round.usual /= (float)MAX_OF(known, 1);
	round.surplus = logf(fmaxf(round.surplus / (float)MAX_OF(known, 1), BALANCE_COLD_ROOM));
	round.swamped = known > 1 ? SWAMPED_STRAIN * (1 - 1 / (float)known) : INFINITY;
	/* A cold cache is a danger only while the pool has real work. */
	bool working = known && round.usual > logf(2 * round.noise);

	for (size_t i = 0; i < balance->count; i++) {
		struct pressure *member = &balance->members[i];
		float warmth =
			ready[i] ? PEEK(member->warmth) + (float)seconds / WARMING_SECONDS : 0;
		POKE(member->warmth, working ? fminf(warmth, 1) : 1);
		if (ready[i] && isfinite(loads[i])) {
			steer(member, loads[i] * roster->items[i].load_scale, &round);
		} else {
			member->strain = member->debt = 0;
			POKE(member->room, ready[i] && known ? 0 : 1);
		}
	}
}

uint8_t *balance_export(const struct balance *balance, size_t *size)
{
	uint8_t *bytes = memory_resize(NULL, balance->count, ENTRY_BYTES);
	*size = 0;
	for (const struct pressure *member = balance->members;
	     member < balance->members + balance->count; member++) {
		uint8_t *at = bytes + *size;
		wire_put32(at, (uint32_t)(member->seed >> 32));
		wire_put32(at + 4, (uint32_t)member->seed);
		wire_put16(at + 8, (uint16_t)lroundf(member->debt * 1000));
		wire_put16(at + 10, (uint16_t)lroundf(PEEK(member->warmth) * 1000));
		*size += ENTRY_BYTES;
	}
	return bytes;
}

void balance_import(struct balance *balance, const uint8_t *bytes, size_t size)
{
	struct table by_seed = {0};
	for (struct pressure *member = balance->members; member < balance->members + balance->count;
	     member++) {
		table_put(&by_seed, &member->seed, sizeof member->seed, member);
		POKE(member->warmth, 0); /* unless it is found below, it is new */
	}
	for (const uint8_t *at = bytes; at + ENTRY_BYTES <= bytes + size; at += ENTRY_BYTES) {
		uint64_t seed = (uint64_t)wire_get32(at) << 32 | wire_get32(at + 4);
		struct pressure *member = table_find(&by_seed, &seed, sizeof seed);
		if (member) {
			member->debt = (float)(int16_t)wire_get16(at + 8) / 1000;
			POKE(member->warmth, (float)wire_get16(at + 10) / 1000);
		}
	}
	table_free(&by_seed);
}
