/* What repeated probes have shown of one address's health, or of one surrogate's load. */
#pragma once

#include "collect/gauge.h"
#include "collect/health.h"
#include "collect/probe.h"

struct monitor;

/* Whom monitors tell. */
struct observer {
	/* After every probe. If that changed monitor_state(), `before` is what it was; else NULL.
	 */
	void (*heard)(void *context, const struct monitor *monitor, const char *before);
	void *context;
};

enum monitor_kind { MONITOR_HEALTH, MONITOR_LOAD };

struct monitor {
	struct probe probe;
	enum monitor_kind kind;
	const struct observer *observer;
	const struct pool *pool;
	const struct surrogate *surrogate;
	unsigned holders;
	bool heard;                  /* its first probe has ended */
	double since;                /* the wall time at which its state began */
	struct error reason;         /* why the last probe failed; empty if it passed */
	double round_trip, response; /* of the last probe; NaN if it had no reply */
	struct health health;        /* one of these two */
	struct gauge gauge;
};

/* Starts watching, with one holder. A load monitor moves on to the next address when one fails. */
struct monitor *monitor_new(enum monitor_kind kind, const struct address *address,
                            struct prober *prober, const struct observer *observer);

/* Says whom it watches, at once after it is made, and again for each policy that keeps it. */
void monitor_assign(struct monitor *monitor, const struct pool *pool,
                    const struct surrogate *surrogate);

/* Drops one holder. With the last, it ends. NULL is allowed. */
void monitor_release(struct monitor *monitor);

/* "up" or "down"; for load "fresh", "stale", or an agent's "down" or "drained"; or "unknown". */
const char *monitor_state(const struct monitor *monitor);

/* Why it is in that state. */
const char *monitor_reason(const struct monitor *monitor);

/* Whether an agent asks for no more traffic, though it is not down. */
bool monitor_is_draining(const struct monitor *monitor);
