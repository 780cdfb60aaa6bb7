#include "sim/world.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum outage_step { OUTAGE_STOP, OUTAGE_NOTICE_STOP, OUTAGE_RETURN, OUTAGE_NOTICE_RETURN };

/* Numbers the sites as they first appear. A server with no site is one of its own. */
static unsigned *number_sites(const struct settings *settings)
{
	unsigned *sites = memory_new(settings->servers, sizeof *sites);
	struct table known = {0};
	for (unsigned server = 0, count = 0; server < settings->servers; server++) {
		const struct surrogate *surrogate = deciders_surrogate(settings, server);
		const char *site = surrogate ? surrogate->site : NULL;
		const unsigned *number = site ? table_find(&known, site, strlen(site)) : NULL;
		sites[server] = number ? *number : count++;
		if (site)
			table_put(&known, site, strlen(site), &sites[server]);
	}
	table_free(&known);
	return sites;
}

static double *size_servers(const struct settings *settings)
{
	double *sizes = memory_new(settings->servers, sizeof *sizes);
	double total = 0;
	for (unsigned server = 0; server < settings->servers; server++) {
		const struct surrogate *surrogate = deciders_surrogate(settings, server);
		total += sizes[server] = surrogate ? surrogate->weight : 1;
	}
	for (unsigned server = 0; server < settings->servers; server++)
		sizes[server] /= total / settings->servers;
	return sizes;
}

struct world *world_new(const struct settings *settings, const struct inputs *inputs, double zero)
{
	struct world *world = memory_new(1, sizeof *world);
	world->settings = settings;
	world->zero = zero;
	world->sizes = size_servers(settings);
	/* Each part has its own stream, so that every strategy meets the same requests. */
	struct random seeds = {settings->seed};
	unsigned *sites = number_sites(settings);
	world->network = network_new(settings, &inputs->backbone, sites, world->sizes,
	                             &(struct random){random_next(&seeds)});
	free(sites);
	workload_start(&world->workload, settings, inputs->trace, random_next(&seeds));
	engine_start(&world->engine, settings, world->workload.items, world->workload.item_count,
	             world->sizes, world->network);
	steering_start(&world->steering, &world->engine, random_next(&seeds));
	world->random.state = random_next(&seeds);

	double stop = settings->fail_count ? zero + settings->fail_at : INFINITY;
	world->outage[OUTAGE_STOP] = stop;
	world->outage[OUTAGE_NOTICE_STOP] = stop + settings->detect;
	world->outage[OUTAGE_RETURN] = stop + settings->fail_for;
	world->outage[OUTAGE_NOTICE_RETURN] = stop + settings->detect + settings->fail_for;
	return world;
}

void world_free(struct world *world)
{
	ledger_free(&world->ledger);
	steering_free(&world->steering);
	engine_free(&world->engine);
	workload_free(&world->workload);
	network_free(world->network);
	free(world->sizes);
	free(world);
}

static void take_outage_step(struct world *world, enum outage_step step)
{
	unsigned count = world->settings->fail_count;
	world->outage[step] = INFINITY;
	if (step == OUTAGE_NOTICE_STOP || step == OUTAGE_NOTICE_RETURN)
		deciders_exclude(&world->steering.deciders, step == OUTAGE_NOTICE_STOP ? count : 0);
	else
		for (unsigned server = 0; server < count; server++)
			engine_set_stopped(&world->engine, server, step == OUTAGE_STOP);
}

/* Does what is due now, and finds when the next is. */
static void do_chores(struct world *world, double now, double until)
{
	world->next_chore = steering_do_chores(&world->steering, now, until);
	for (unsigned step = 0; step < OUTAGE_STEPS; step++) {
		if (world->outage[step] <= now)
			take_outage_step(world, step);
		world->next_chore = fmin(world->next_chore, world->outage[step]);
	}
}

void world_advance(struct world *world, double until)
{
	while (world->next_chore <= until) {
		engine_advance(&world->engine, world->next_chore);
		do_chores(world, world->next_chore, until);
	}
	engine_advance(&world->engine, until);
}

void world_offer(struct world *world, const struct trace_request *request)
{
	struct flight flight = {
		.born = request->time,
		.bytes = request->bytes,
		.object = request->object,
		.client = (uint32_t)((uint64_t)request->client * world->settings->clients >> 32)};
	steering_expect(&world->steering, &flight, request->client);
	world_advance(world, request->time);
	double delay = steering_choose(&world->steering, &flight, request->client);
	engine_launch(&world->engine, &flight, delay);
}

void world_offer_hot(struct world *world, double time)
{
	struct trace_request request;
	workload_draw_hot(&world->workload, &request);
	request.time = time;
	world_offer(world, &request);
	world->engine.tally.flash++;
}
