/* What the keys of a GML file mean for a backbone. */
#include "sim/net/gml_syntax.h"
#include "sim/net/sketch.h"

#include "base/table.h"
#include "base/textfile.h"
#include "base/units.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LARGEST_FILE = 16 << 20, LONGEST_DELAY_MS = 60000, LONGEST_LENGTH_KM = 1000000 };

struct gml_reader {
	const char *file;
	struct report *report;
	struct arena arena;
	struct table nodes;  /* their numbers, by id */
	struct table joined; /* a set of pairs of those */
	struct sketch sketch;
	const struct gml_pair *off_globe; /* the first node whose coordinates are not degrees */
};

static struct place reader_place(const struct gml_reader *reader, const struct gml_pair *pair)
{
	return (struct place){reader->file, pair ? pair->line : 0, 0};
}

/* The pair with either key, unless its value says that there is none. */
static const struct gml_pair *figure_find(const struct gml_pair *list, const char *key,
                                          const char *other_key)
{
	const struct gml_pair *pair = gml_find(list, key);
	pair = pair ? pair : gml_find(list, other_key);
	if (!pair || !pair->text)
		return pair;
	return *pair->text && strcasecmp(pair->text, "nan") != 0 &&
	                       strcasecmp(pair->text, "none") != 0
	               ? pair
	               : NULL;
}

/* Yields NaN for no pair. */
static bool reader_take_number(struct gml_reader *reader, const struct gml_pair *pair,
                               double *number)
{
	*number = NAN;
	return !pair || (pair->text && units_parse_number(pair->text, number)) ||
	       report_error(reader->report, reader_place(reader, pair),
	                    "%s must be a number such as 12.5, not \"%.40s\"", pair->key,
	                    pair->text ? pair->text : "[");
}

static bool reader_check_range(struct gml_reader *reader, const struct gml_pair *pair,
                               double number, int most, const char *unit)
{
	return !pair || (number >= 0 && number <= most) ||
	       report_error(reader->report, reader_place(reader, pair),
	                    "%s must be from 0 to %d %s, not %.40s", pair->key, most, unit,
	                    pair->text);
}

static bool reader_take_position(struct gml_reader *reader, const struct gml_pair *list,
                                 struct sketch_node *node)
{
	if (!reader_take_number(reader, figure_find(list, "latitude", "lat"), &node->latitude) ||
	    !reader_take_number(reader, figure_find(list, "longitude", "lon"), &node->longitude))
		return false;
	node->located = !isnan(node->latitude) && !isnan(node->longitude);
	if (!reader->off_globe && (fabs(node->latitude) > 90 || fabs(node->longitude) > 360))
		reader->off_globe = list;
	return true;
}

static bool reader_add_node(struct gml_reader *reader, const struct gml_pair *list)
{
	const struct gml_pair *id = gml_find(list, "id");
	if (!id || !id->text)
		return report_error(reader->report, reader_place(reader, list),
		                    "this node has no id");
	if (table_find(&reader->nodes, id->text, strlen(id->text)))
		return report_error(reader->report, reader_place(reader, id),
		                    "an earlier node has the id %.40s too", id->text);
	unsigned number = (unsigned)reader->sketch.nodes.count;
	if (number == BACKBONE_MOST_NODES)
		return report_error(reader->report, reader_place(reader, list),
		                    "there are more nodes than the limit of %d",
		                    BACKBONE_MOST_NODES);
	table_put(&reader->nodes, id->text, strlen(id->text),
	          arena_copy(&reader->arena, &number, sizeof number));
	return reader_take_position(reader, list, LIST_APPEND(reader->sketch.nodes));
}

static bool reader_take_end(struct gml_reader *reader, const struct gml_pair *list, const char *key,
                            unsigned *node)
{
	const struct gml_pair *end = gml_find(list, key);
	if (!end || !end->text)
		return report_error(reader->report, reader_place(reader, list),
		                    "this edge has no %s", key);
	const unsigned *number = table_find(&reader->nodes, end->text, strlen(end->text));
	if (!number)
		return report_error(reader->report, reader_place(reader, end),
		                    "the %s, %.40s, is not the id of any node", key, end->text);
	*node = *number;
	return true;
}

static bool reader_take_measures(struct gml_reader *reader, const struct gml_pair *list,
                                 struct sketch_link *link)
{
	const struct gml_pair *delay = figure_find(list, "delay", "latency");
	const struct gml_pair *length = figure_find(list, "dist", "length");
	double ms;
	if (delay && delay->text && units_parse_time(delay->text, &link->delay))
		ms = link->delay * 1e3;
	else if (!reader_take_number(reader, delay, &ms))
		return false;
	link->delay = ms / 1e3;
	return reader_check_range(reader, delay, ms, LONGEST_DELAY_MS, "ms") &&
	       reader_take_number(reader, length, &link->length) &&
	       reader_check_range(reader, length, link->length, LONGEST_LENGTH_KM, "km");
}

static bool reader_add_edge(struct gml_reader *reader, const struct gml_pair *list)
{
	struct sketch_link link = {0};
	if (!reader_take_end(reader, list, "source", &link.from) ||
	    !reader_take_end(reader, list, "target", &link.to) ||
	    !reader_take_measures(reader, list, &link))
		return false;
	unsigned ends[] = {MIN_OF(link.from, link.to), MAX_OF(link.from, link.to)};
	if (link.from == link.to || table_find(&reader->joined, ends, sizeof ends))
		return true;
	if (reader->sketch.links.count == BACKBONE_MOST_EDGES)
		return report_error(reader->report, reader_place(reader, list),
		                    "there are more edges than the limit of %d",
		                    BACKBONE_MOST_EDGES);
	void *key = arena_copy(&reader->arena, ends, sizeof ends);
	table_put(&reader->joined, key, sizeof ends, key);
	*LIST_APPEND(reader->sketch.links) = link;
	return true;
}

/* Generated graphs put points of a plane under the same keys. */
static void reader_drop_positions(struct gml_reader *reader)
{
	report_warning(reader->report, reader_place(reader, reader->off_globe),
	               "this node's coordinates are not degrees on the globe, so none are used");
	for (size_t i = 0; i < reader->sketch.nodes.count; i++)
		reader->sketch.nodes.items[i].located = false;
}

static bool reader_take_graph(struct gml_reader *reader, const struct gml_pair *whole)
{
	const struct gml_pair *graph = gml_find(whole, "graph");
	if (!graph || graph->text)
		return report_error(reader->report, reader_place(reader, graph),
		                    "not GML: it has no \"graph [ ... ]\"");
	for (const struct gml_pair *pair = graph->first; pair; pair = pair->next)
		if (!strcasecmp(pair->key, "node") && !reader_add_node(reader, pair))
			return false;
	if (!reader->sketch.nodes.count)
		return report_error(reader->report, reader_place(reader, graph),
		                    "the graph has no nodes");
	for (const struct gml_pair *pair = graph->first; pair; pair = pair->next)
		if (!strcasecmp(pair->key, "edge") && !reader_add_edge(reader, pair))
			return false;
	if (reader->off_globe)
		reader_drop_positions(reader);
	const struct gml_pair *other = gml_find(&(struct gml_pair){.first = graph->next}, "graph");
	if (other)
		report_warning(reader->report, reader_place(reader, other),
		               "only the first graph is used");
	return true;
}

bool backbone_read_gml(struct backbone *backbone, const char *path, struct report *report)
{
	struct gml_reader reader = {.file = path, .report = report};
	struct error error;
	char *text = textfile_read(path, LARGEST_FILE, &error);
	if (!text)
		return report_error(report, reader_place(&reader, NULL), "%s", error.text);
	const struct gml_pair *whole = gml_parse(text, path, &reader.arena, report);
	bool valid = whole && reader_take_graph(&reader, whole);
	if (valid)
		sketch_complete(&reader.sketch, backbone, reader_place(&reader, NULL), report);
	free(reader.sketch.nodes.items);
	free(reader.sketch.links.items);
	table_free(&reader.nodes);
	table_free(&reader.joined);
	arena_free(&reader.arena);
	free(text);
	return valid;
}
