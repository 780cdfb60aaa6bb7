/*
 * The room that each member offers to names, moved by feedback towards equal load. The usual room
 * is
 * 1. Any thread may read it; one thread ticks. doc/adaptive.md has the method.
 */
#pragma once

#include "route/roster.h"

#include <stdatomic.h>

/* Only a member that is both busy and well above the others offers less than this. */
#define BALANCE_COLD_ROOM 0.25F

struct pressure {
	uint64_t seed; /* of the member */
	_Atomic float room;
	_Atomic float
		warmth; /* the share of its cold names that it takes; below 1 in a slow start */
	float strain;   /* how far its load is above the others', smoothed, as a logarithm */
	float debt;     /* the sum of that over time */
};

struct balance {
	size_t count;
	struct pressure members[];
};

/* The caller frees it. */
struct balance *balance_new(const struct roster *roster);

/* `loads` are by member, and are read every `poll` seconds. Only `ready` members are in service. */
void balance_tick(struct balance *balance, const struct roster *roster, const bool *ready,
                  const float *loads, double busy, double poll, double seconds);

/* As doc/state.md describes. The caller frees the result. Members are known by their seeds. */
uint8_t *balance_export(const struct balance *balance, size_t *size);
void balance_import(struct balance *balance, const uint8_t *bytes, size_t size);
