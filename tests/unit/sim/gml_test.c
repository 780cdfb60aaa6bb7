#include "unit/suite.h"

#include "base/random.h"
#include "sim/net/backbone.h"

#include <stdlib.h>
#include <string.h>

#define TWO_NODES "graph [ node [ id 1 ] node [ id 2 ]\n"

/* Each graph, its nodes and edges with delays in ms, and part of its first message. */
static const char *const examples[][3] = {
	/* A degree of the equator is 111.2 km. */
	{"Creator \"a [\n b\" # note ]\ngraph [ directed 1 edge [ source 7 target \"x\" dist 1 ]\n"
         "node [ id 7 Latitude 0 Longitude 9 label \"a \\\"b\\\"\" ] NODE [ id x lat 0 lon -9 ]\n"
         "node [ id 3 graphics [ x 1 ] ] edge [ source 3 target 7 ] edge [ source 3 target x ]\n"
         "edge [ source 7 target 3 delay 1 ] edge [ source 3 target 3 ] ]",
         "3, 2-0 10.0, 1-2 5.0, 1-0 5.0", ""},
	{TWO_NODES "node [ id 3 ] node [ id 4 ] edge [ source 1 target 2 latency 2.5 dist 9 ]"
                   "edge [ source 2 target 3 length 600 ] edge [ source 3 target 4 dist 0 ]"
                   "edge [ source 4 target 1 delay \"7ms\" ] ]",
         "4, 0-1 2.5, 1-2 3.0, 2-3 0.1, 3-0 7.0", ""},
	{TWO_NODES "edge [ source 1 target 2 ] ]", "2, 0-1 5.0", "get 5 ms"},
	{TWO_NODES "node [ id 3 ] edge [ source 3 target 2 delay 1 ] ]", "2, 1-0 1.0", "2 of 3"},
	{TWO_NODES "node [ id 3 lat 500 lon 1 ] ]", "1", "gml:2: warning: this node's"},
	{"", NULL, "no \"graph"},
	{"<graphml>", NULL, "gml:1: not GML"},
	{"graph [ ]", NULL, "no nodes"},
	{TWO_NODES, NULL, "gml:1: the [ after \"graph\" is never closed"},
	{TWO_NODES "] ]", NULL, "gml:2: this ] closes nothing"},
	{TWO_NODES "label \"a ]", NULL, "gml:2: this quote"},
	{TWO_NODES "label ]", NULL, "gml:2: \"label\" has no value"},
	{TWO_NODES "node [ ] ]", NULL, "gml:2: this node has no id"},
	{TWO_NODES "node [ id 2 ] ]", NULL, "gml:2: an earlier node"},
	{TWO_NODES "node [ id 3 lat 1,5 ] ]", NULL, "gml:2: lat must be a number"},
	{TWO_NODES "edge [ source 1 ] ]", NULL, "gml:2: this edge has no target"},
	{TWO_NODES "edge [ source 1 target 9 ] ]", NULL, "gml:2: the target, 9,"},
	{TWO_NODES "edge [ source 1 target 2 delay -1 ] ]", NULL, "gml:2: delay must be from 0"},
};

static void gml_check(const char *gml, const char *wanted, const char *message)
{
	struct backbone backbone = {0};
	struct report report = {0};
	bool valid = backbone_read_gml(&backbone, scratch_text("a.gml", gml), &report);
	const char *first = report.lines.count ? report.lines.items[0] : "";
	if (!strstr(first, message) || (*first && !*message))
		fail_msg("wanted \"%s\", not \"%s\"", message, first);
	assert_int_equal(valid, wanted != NULL);
	char text[200];
	int size = sprintf(text, "%zu", backbone.node_count);
	for (size_t i = 0; i < backbone.edges.count; i++) {
		const struct edge *edge = &backbone.edges.items[i];
		size += sprintf(text + size, ", %u-%u %.1f", edge->from, edge->to,
		                edge->delay * 1e3);
	}
	assert_string_equal(text, wanted ? wanted : "0");
	free(backbone.edges.items);
	report_free(&report);
}

TEST(gml_is_read_or_refused)
{
	for (size_t i = 0; i < COUNT_OF(examples); i++)
		gml_check(examples[i][0], examples[i][1], examples[i][2]);
}

TEST(gml_has_limits)
{
	char *text = memory_new(BACKBONE_MOST_NODES + 2, 32);
	char *end = stpcpy(text, "graph [\n");
	for (int i = 0; i <= BACKBONE_MOST_NODES; i++)
		end += sprintf(end, "node [ id %d ]\n", i);
	stpcpy(end, "]");
	gml_check(text, NULL, "more nodes than the limit");
	for (end = text; end < text + 9000;)
		end = stpcpy(end, "a [");
	gml_check(text, NULL, "nest deeper");
	free(text);
}

TEST(gml_survives_mutation)
{
	static const char bytes[] = "[]\"\\# \n-0123e.";
	struct random random = {1};
	for (size_t round = 0; round < 1000; round++) {
		char *text = memory_text(examples[round % 2][0]);
		for (size_t i = 0; i <= round % 3; i++) {
			uint32_t at = random_below(&random, (uint32_t)strlen(text));
			text[at] = bytes[random_below(&random, sizeof bytes - 1)];
		}
		struct backbone backbone = {0};
		struct report report = {0};
		bool valid = backbone_read_gml(&backbone, scratch_text("a.gml", text), &report);
		assert_int_equal(report.errors, !valid);
		assert_true(backbone.edges.count + 1 >= backbone.node_count);
		for (size_t i = 0; i < backbone.edges.count; i++) {
			const struct edge *edge = &backbone.edges.items[i];
			assert_true(MAX_OF(edge->from, edge->to) < backbone.node_count);
			assert_true(edge->from != edge->to && edge->delay >= 0.1e-3);
		}
		free(backbone.edges.items);
		report_free(&report);
		free(text);
	}
}

SUITE(CASE(gml_is_read_or_refused), CASE(gml_has_limits), CASE(gml_survives_mutation))
