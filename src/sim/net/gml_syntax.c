#include "sim/net/gml_syntax.h"

#include "base/text.h"

#include <string.h>
#include <strings.h>

enum { DEEPEST = 32, MOST_PAIRS = 1000000 };

struct gml_parser {
	const char *at;
	struct place place;
	size_t pairs;
	struct arena *arena;
	struct report *report;
};

static void parser_advance(struct gml_parser *parser, size_t size)
{
	for (; size > 0; size--)
		parser->place.line += *parser->at++ == '\n';
}

/* Moves past blanks and comments, and yields the byte after them. */
static char parser_peek(struct gml_parser *parser)
{
	for (;;) {
		parser_advance(parser, strspn(parser->at, TEXT_BLANKS "\x1a"));
		if (*parser->at != '#')
			return *parser->at;
		parser->at += strcspn(parser->at, "\n");
	}
}

static const char *parser_take_word(struct gml_parser *parser)
{
	size_t size = strcspn(parser->at, TEXT_BLANKS "[]\"");
	parser->at += size;
	return arena_copy(parser->arena, parser->at - size, size);
}

/* GML has no escapes, but some programs write \". Before a line end, it ends a Windows path. */
static bool parser_take_quoted(struct gml_parser *parser, struct gml_pair *pair)
{
	const char *start = parser->at + 1;
	const char *end = strchr(start, '"');
	while (end && end[-1] == '\\' && end[1 + strcspn(end + 1, "\"\n")] == '"')
		end = strchr(end + 1, '"');
	if (!end)
		return report_error(parser->report, parser->place, "this quote is never closed");
	pair->text = arena_copy(parser->arena, start, (size_t)(end - start));
	parser_advance(parser, (size_t)(end + 1 - parser->at));
	return true;
}

static bool parser_take_list(struct gml_parser *parser, struct gml_pair *list, int depth);

static bool parser_take_value(struct gml_parser *parser, struct gml_pair *pair, int depth)
{
	struct place place = {parser->place.file, pair->line, 0};
	char first = parser_peek(parser);
	if (!first || first == ']')
		return report_error(parser->report, place, "\"%.40s\" has no value", pair->key);
	if (first == '"')
		return parser_take_quoted(parser, pair);
	if (first != '[') {
		pair->text = parser_take_word(parser);
		return true;
	}
	if (depth == DEEPEST)
		return report_error(parser->report, place, "lists nest deeper than the limit of %d",
		                    DEEPEST);
	parser->at++;
	if (!parser_take_list(parser, pair, depth + 1))
		return false;
	if (!*parser->at)
		return report_error(parser->report, place, "the [ after \"%.40s\" is never closed",
		                    pair->key);
	parser->at++;
	return true;
}

/* Stops at a ] or at the end of the text. */
static bool parser_take_list(struct gml_parser *parser, struct gml_pair *list, int depth)
{
	for (struct gml_pair **link = &list->first;; link = &(*link)->next) {
		uint8_t first = text_fold((uint8_t)parser_peek(parser));
		if (!first || first == ']')
			return true;
		if ((first < 'a' || first > 'z') && first != '_')
			return report_error(parser->report, parser->place,
			                    "not GML: expected a key, but found \"%.*s\"",
			                    (int)MIN_OF(strcspn(parser->at, "\n"), 40), parser->at);
		if (++parser->pairs > MOST_PAIRS)
			return report_error(parser->report, parser->place,
			                    "there are more keys than the limit of %d", MOST_PAIRS);
		*link = arena_new(parser->arena, 1, sizeof **link);
		(*link)->line = parser->place.line;
		(*link)->key = parser_take_word(parser);
		if (!parser_take_value(parser, *link, depth))
			return false;
	}
}

const struct gml_pair *gml_parse(const char *text, const char *file, struct arena *arena,
                                 struct report *report)
{
	struct gml_parser parser = {text, {file, 1, 0}, 0, arena, report};
	struct gml_pair *whole = arena_new(arena, 1, sizeof *whole);
	if (!parser_take_list(&parser, whole, 0))
		return NULL;
	if (!*parser.at)
		return whole;
	report_error(report, parser.place, "this ] closes nothing");
	return NULL;
}

const struct gml_pair *gml_find(const struct gml_pair *list, const char *key)
{
	const struct gml_pair *pair = list->first;
	while (pair && strcasecmp(pair->key, key) != 0)
		pair = pair->next;
	return pair;
}
