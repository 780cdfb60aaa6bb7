#include "sim/net/network.h"

#include <math.h>
#include <stdlib.h>

enum { REGIONS = SERVER_REGIONS + CLIENT_REGIONS };

/* The paper's twenty regions lie in order along the backbone, and these have the servers. */
static const unsigned server_regions[SERVER_REGIONS] = {0, 1, 7, 8, 9, 10, 15, 19};
static const unsigned client_regions[CLIENT_REGIONS] = {2, 3, 4, 5, 6, 11, 12, 13, 14, 16, 17, 18};

static double draw_between(struct random *random, double least, double most)
{
	return least + (most - least) * random_unit(random);
}

static struct net_link link_of(double bits_a_second)
{
	return (struct net_link){.byte_time = 8 / bits_a_second};
}

/* The way to a node from the root of a search. */
struct reach {
	double delay;
	unsigned before;
	size_t link;
	bool settled;
};

/* Dijkstra's search. The caller frees the result. */
static struct reach *search_from(const struct backbone *backbone, unsigned root)
{
	struct reach *nodes = memory_new(backbone->node_count, sizeof *nodes);
	for (size_t i = 0; i < backbone->node_count; i++)
		nodes[i].delay = i == root ? 0 : INFINITY;
	for (unsigned at = root; !nodes[at].settled;) {
		nodes[at].settled = true;
		for (size_t i = 0; i < backbone->edges.count; i++) {
			const struct edge *edge = &backbone->edges.items[i];
			unsigned other = edge->from == at ? edge->to : edge->from;
			if ((edge->from == at || edge->to == at) &&
			    nodes[at].delay + edge->delay < nodes[other].delay)
				nodes[other] =
					(struct reach){nodes[at].delay + edge->delay, at,
				                       REGIONS + 2 * i + (edge->to == at), false};
		}
		for (unsigned i = 0; i < backbone->node_count; i++)
			if (!nodes[i].settled &&
			    (nodes[at].settled || nodes[i].delay < nodes[at].delay))
				at = i;
	}
	return nodes;
}

static unsigned node_of(const struct backbone *backbone, unsigned region)
{
	return (unsigned)(region * backbone->node_count / REGIONS);
}

static void lay_paths(struct network *network, const struct backbone *backbone,
                      struct random *random)
{
	double delays[REGIONS];
	for (size_t i = 0; i < REGIONS; i++)
		delays[i] = draw_between(random, 0.001, 0.010);
	for (size_t from = 0; from < SERVER_REGIONS; from++) {
		unsigned source = server_regions[from];
		struct reach *nodes = search_from(backbone, node_of(backbone, source));
		for (size_t to = 0; to < CLIENT_REGIONS; to++) {
			struct path *path = &network->paths[from][to];
			unsigned sink = client_regions[to];
			path->delay = (float)(delays[source] +
			                      nodes[node_of(backbone, sink)].delay + delays[sink]);
			*LIST_APPEND(path->links) = &network->shared[source];
			*LIST_APPEND(path->links) = &network->shared[sink];
			for (unsigned at = node_of(backbone, sink); at != node_of(backbone, source);
			     at = nodes[at].before)
				*LIST_APPEND(path->links) = &network->shared[nodes[at].link];
		}
		free(nodes);
	}
}

static void place_hosts(struct network *network, const unsigned *sites, const double *sizes,
                        struct random *random)
{
	const struct settings *settings = network->settings;
	uint32_t slow_left = (uint32_t)lround(settings->slow * settings->servers);
	for (unsigned i = 0; i < settings->servers; i++) {
		bool slow = random_below(random, settings->servers - i) < slow_left;
		slow_left -= slow;
		network->servers[i] = (struct host){
			link_of((slow ? settings->slow_link : settings->server_link) * sizes[i]),
			.region = sites[i] % SERVER_REGIONS};
		network->servers[i].delay = (float)draw_between(random, 0.001, 0.003);
	}
	for (unsigned i = 0; i < settings->clients; i++) {
		network->clients[i].link = link_of(draw_between(random, settings->client_link_least,
		                                                settings->client_link_most));
		network->clients[i].delay = (float)draw_between(random, 0.005, 0.020);
	}
}

struct network *network_new(const struct settings *settings, const struct backbone *backbone,
                            const unsigned *sites, const double *sizes, struct random *random)
{
	struct network *network = memory_new(1, sizeof *network);
	network->settings = settings;
	network->servers = memory_new(settings->servers, sizeof *network->servers);
	network->clients = memory_new(settings->clients, sizeof *network->clients);
	network->shared_count = REGIONS + 2 * backbone->edges.count;
	network->shared = memory_new(network->shared_count, sizeof *network->shared);
	for (size_t i = 0; i < network->shared_count; i++)
		network->shared[i] =
			link_of(i < REGIONS ? settings->region_link : settings->backbone_link);
	network->origin = link_of(settings->origin_link);
	for (unsigned window = settings->first_window; window < settings->window; window *= 2) {
		network->growing_rounds++;
		network->growing_segments += window;
	}
	lay_paths(network, backbone, random);
	place_hosts(network, sites, sizes, random);
	return network;
}

void network_free(struct network *network)
{
	for (size_t from = 0; from < SERVER_REGIONS; from++)
		for (size_t to = 0; to < CLIENT_REGIONS; to++)
			free(network->paths[from][to].links.items);
	free(network->servers);
	free(network->clients);
	free(network->shared);
	free(network);
}

double network_carry(struct network *network, unsigned server, unsigned client, double now,
                     double bytes)
{
	struct host *source = &network->servers[server];
	const struct path *path = &network->paths[source->region][network_region_of(client)];
	double first = link_carry(&source->link, now, bytes);
	double longest = link_carry(&network->clients[client].link, now, bytes);
	for (size_t i = 0; i < path->links.count; i++) {
		double taken = link_carry(path->links.items[i], now, bytes);
		longest = MAX_OF(longest, taken);
	}
	return MAX_OF(longest, first);
}

double network_rounds(const struct network *network, double bytes)
{
	const struct settings *settings = network->settings;
	if (bytes < 1)
		return 0;
	double before = (bytes - 1) / settings->segment; /* whole segments before the last */
	if (before >= network->growing_segments)
		return network->growing_rounds +
		       (double)(int64_t)((before - network->growing_segments) / settings->window);
	return 31 - __builtin_clz((unsigned)before / settings->first_window + 1);
}
