#include "sim/summary.h"

#include "base/json.h"

#include <math.h>
#include <stdlib.h>

/* How one figure varies among the servers. */
struct spread {
	double mean, deviation, most;
};

static void put(json_t *object, const char *key, double number)
{
	json_object_set_new(object, key, json_figure(number));
}

/* Four figures are plenty for a plot. */
static void append(json_t *object, const char *key, double number)
{
	char text[32];
	snprintf(text, sizeof text, "%.4g", number);
	if (!json_object_get(object, key))
		json_object_set_new(object, key, json_array());
	json_array_append_new(json_object_get(object, key), json_figure(strtod(text, NULL)));
}

static struct tally add_up(const struct world *world, struct window window)
{
	struct tally sum = {0};
	for (size_t i = window.first; i < window.end; i++)
		tally_add(&sum, &world->ledger.periods.items[i].tally);
	return sum;
}

static double length_of(const struct world *world, struct window window)
{
	return world->ledger.periods.items[window.end - 1].end -
	       world->ledger.periods.items[window.first].start;
}

/* One member of a server's usage, summed over the window. */
static double usage_of(const struct world *world, struct window window, size_t server,
                       size_t offset)
{
	double sum = 0;
	for (size_t i = window.first; i < window.end; i++)
		sum += *(const float *)((const char *)&world->ledger.periods.items[i]
		                                .servers[server] +
		                        offset);
	return offset == offsetof(struct usage, requests) || offset == offsetof(struct usage, open)
	               ? sum / world->sizes[server]
	               : sum;
}

static struct spread spread_of(const struct world *world, struct window window, size_t offset,
                               double divisor)
{
	double sum = 0;
	double squares = 0;
	double most = 0;
	unsigned count = world->settings->servers;
	for (size_t server = 0; server < count; server++) {
		double value = usage_of(world, window, server, offset) / divisor;
		sum += value;
		squares += value * value;
		most = fmax(most, value);
	}
	return (struct spread){sum / count, sqrt(fmax(squares / count - pow(sum / count, 2), 0)),
	                       most};
}

#define RATE_OF(member, window) \
	spread_of(world, window, offsetof(struct usage, member), length_of(world, window))

double summary_busiest_use(const struct world *world)
{
	struct window last = {world->ledger.periods.count - 1, world->ledger.periods.count};
	return fmax(RATE_OF(cpu, last).mean,
	            fmax(RATE_OF(disk, last).mean, RATE_OF(link, last).mean));
}

static double use_of_link(const struct world *world, struct window window, size_t link)
{
	double worked = 0;
	for (size_t i = window.first; i < window.end; i++)
		worked += world->ledger.periods.items[i].links[link];
	return worked / length_of(world, window);
}

static void add_use(json_t *result, const struct world *world, struct window window)
{
	put(result, "cpu", RATE_OF(cpu, window).mean);
	put(result, "cpu_deviation", RATE_OF(cpu, window).deviation);
	put(result, "disk", RATE_OF(disk, window).mean);
	put(result, "disk_deviation", RATE_OF(disk, window).deviation);
	put(result, "link", RATE_OF(link, window).mean);
	double busiest = RATE_OF(link, window).most;
	for (size_t link = 0; link < world->network->shared_count; link++)
		busiest = fmax(busiest, use_of_link(world, window, link));
	put(result, "busiest_link", busiest);
	put(result, "origin_link", use_of_link(world, window, world->network->shared_count));
	put(result, "peak_over_mean",
	    RATE_OF(requests, window).most / RATE_OF(requests, window).mean);
}

void summary_add_latency(json_t *result, const struct world *world, struct window window)
{
	struct tally tally = add_up(world, window);
	double mean = tally.latency_sum / tally.finished;
	put(result, "latency_mean", mean);
	put(result, "latency_median", tally_quantile(&tally, 0.5));
	put(result, "latency_p90", tally_quantile(&tally, 0.9));
	put(result, "latency_p99", tally_quantile(&tally, 0.99));
	put(result, "latency_deviation",
	    sqrt(fabs(tally.latency_squares / tally.finished - mean * mean)));
}

static void add_counts(json_t *result, const struct world *world)
{
	struct tally all = add_up(world, (struct window){0, world->ledger.periods.count});
	put(result, "requests", all.offered - all.flash);
	put(result, "flash_requests", all.flash);
	put(result, "finished", all.finished);
	put(result, "refused", all.refused);
	put(result, "lost", all.lost);
	put(result, "unfinished", (double)world->engine.in_flight);
	put(result, "requested_bytes", all.offered_bytes);
	put(result, "sent_bytes", all.sent_bytes);
	put(result, "overloaded_at", world->engine.overloaded_at - world->zero);
}

static json_t *describe_timeline(const struct world *world, size_t first)
{
	json_t *timeline = json_object();
	for (size_t i = first; i < world->ledger.periods.count; i++) {
		const struct period *period = &world->ledger.periods.items[i];
		struct window one = {i, i + 1};
		if (period->end <= period->start)
			continue;
		struct spread open = spread_of(world, one, offsetof(struct usage, open), 1);
		append(timeline, "time", period->end - world->zero);
		append(timeline, "mean_rate", RATE_OF(requests, one).mean);
		append(timeline, "peak_rate", RATE_OF(requests, one).most);
		append(timeline, "mean_load", open.mean);
		append(timeline, "peak_load", open.most);
		append(timeline, "hit_ratio", period->tally.hits / period->tally.served);
		append(timeline, "latency", period->tally.latency_sum / period->tally.finished);
	}
	return timeline;
}

static void add_curves(json_t *result, const struct world *world, struct window window,
                       const struct tally *tally)
{
	json_t *distribution = json_object();
	for (int step = 1; step <= 1000; step += step < 10 || step >= 990 ? 3 : 10) {
		append(distribution, "share", step / 1000.0);
		append(distribution, "latency", tally_quantile(tally, step / 1000.0));
	}
	json_t *servers = json_object();
	for (size_t server = 0; server < world->settings->servers; server++) {
		append(servers, "rate",
		       usage_of(world, window, server, offsetof(struct usage, requests)) /
		               length_of(world, window));
		append(servers, "cpu",
		       usage_of(world, window, server, offsetof(struct usage, cpu)) /
		               length_of(world, window));
		append(servers, "disk",
		       usage_of(world, window, server, offsetof(struct usage, disk)) /
		               length_of(world, window));
	}
	size_t first = world->settings->experiment == EXPERIMENT_CAPACITY ? 0 : window.first;
	json_object_update_new(result, json_pack("{s:o, s:o, s:o}", "latency_distribution",
	                                         distribution, "by_server", servers, "timeline",
	                                         describe_timeline(world, first)));
}

void summary_add(json_t *result, const struct world *world, struct window window)
{
	struct tally tally = add_up(world, window);
	add_counts(result, world);
	put(result, "seconds", length_of(world, window));
	put(result, "hit_ratio", tally.hits / tally.served);
	put(result, "byte_hit_ratio", tally.hit_bytes / tally.served_bytes);
	put(result, "sent_share", tally.sent_bytes / tally.offered_bytes);
	put(result, "origin_bytes", tally.origin_bytes);
	put(result, "origin_rate", tally.origin_bytes / length_of(world, window));
	summary_add_latency(result, world, window);
	add_use(result, world, window);
	put(result, "replicas_per_object", world->ledger.periods.items[window.end - 1].replicas);
	put(result, "queries_per_request", tally.queries / tally.offered);
	add_curves(result, world, window, &tally);
}
