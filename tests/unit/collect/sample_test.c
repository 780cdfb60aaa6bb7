#include "base/selector.h"
#include "collect/sample.h"
#include "unit/suite.h"

#include <stdlib.h>

#define REFUSED (-1)

static const char metrics[] = "# HELP open Open connections.\n# TYPE open gauge\n"
			      "open{state=\"active\",note=\"a } \\\" b\"} 3 1700000000\r\n"
			      "open{ state = \"idle\", } 4e1\nopen_files 900\nbroken NaN\n"
			      "# TYPE sent counter\nsent_total 12\n";

/* `name` is the metric or the field. */
static bool read_text(struct sample *sample, enum load_type type, const char *name,
                      const char *text)
{
	struct selector selector;
	selector_parse(&selector, name);
	struct load_source source = {
		.type = type, .metric.text = name, .selector = &selector, .field = name};
	struct error error;
	char *copy = memory_text(text);
	bool read = sample_read(sample, &source, copy, &error);
	free(copy);
	return read;
}

TEST(sample_is_read_or_refused)
{
	static const struct {
		enum load_type type;
		const char *name, *text;
		double value;
	} examples[] = {
		{LOAD_NUMBER, "", "\xef\xbb\xbf 1e2\r\n", 100},
		{LOAD_NUMBER, "", "3 apples", REFUSED},
		{LOAD_NUMBER, "", "1e300", REFUSED},
		{LOAD_NGINX, "", "Reading: 2 Writing: 3 Waiting: 50", 5},
		{LOAD_NGINX, "", "Reading: 2 Writing:", REFUSED},
		{LOAD_PROMETHEUS, "open", metrics, 43},
		{LOAD_PROMETHEUS, "open{state=\"active\"}", metrics, 3},
		{LOAD_PROMETHEUS, "open{note=\"\"}", metrics, 40},
		{LOAD_PROMETHEUS, "open{state=\"act\"}", metrics, REFUSED},
		{LOAD_PROMETHEUS, "broken", metrics, REFUSED},
		{LOAD_JSON, "MAIN.busy.value", "{\"MAIN.busy\": {\"value\": 6}}", 6},
		{LOAD_JSON, "0.load", "[{\"load\": \"2.5\"}]", 2.5},
		{LOAD_JSON, "load", "{\"load\": null}", REFUSED},
		{LOAD_JSON, "load", "{\"load\": -2}", REFUSED},
		{LOAD_JSON, "load", "{\"load\": 2", REFUSED},
		{LOAD_AGENT, "", "HTTP/1.1 400 Bad Request", REFUSED},
		{LOAD_AGENT, "", "-5%", REFUSED},
	};
	for (size_t i = 0; i < COUNT_OF(examples); i++) {
		struct sample sample = {0};
		bool read =
			read_text(&sample, examples[i].type, examples[i].name, examples[i].text);
		assert_near(read ? sample.value : REFUSED, examples[i].value, 0);
		assert_false(sample.counter);
	}
}

TEST(sample_is_a_counter_if_declared_one)
{
	struct sample sample = {0};
	assert_true(read_text(&sample, LOAD_PROMETHEUS, "sent_total", metrics) && sample.counter);
}

TEST(sample_of_an_agent_changes_only_what_it_mentions)
{
	struct sample sample = {.share = 1};
	assert_true(read_text(&sample, LOAD_AGENT, "", "maint,fail 75% maxconn:9 # up ready\n"));
	assert_true(sample.down && sample.draining);
	assert_true(read_text(&sample, LOAD_AGENT, "", "Up\n"));
	assert_true(!sample.down && sample.draining);
	assert_near(sample.share, 0.75, 0);
}

SUITE(CASE(sample_is_read_or_refused), CASE(sample_is_a_counter_if_declared_one),
      CASE(sample_of_an_agent_changes_only_what_it_mentions))
