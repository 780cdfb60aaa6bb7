#include "answer/explain.h"
#include "base/clock.h"
#include "cli/basis.h"
#include "cli/client.h"
#include "cli/commands.h"
#include "cli/grid.h"
#include "serve/edition.h"

#include <math.h>

static void print_lookup(const json_t *lookup, const json_t *account)
{
	const char *outcome = json_text_at(lookup, "outcome");
	printf("%s is in zone %s: ", json_text_at(lookup, "name"), json_text_at(lookup, "zone"));
	if (!strcmp(outcome, "routed"))
		printf("route %s, with a TTL of %.0f s\n", json_text_at(account, "route"),
		       json_figure_at(account, "ttl"));
	else if (!strcmp(outcome, "alias"))
		printf("an alias for %s\n", *json_text_at(lookup, "target")
		                                    ? json_text_at(lookup, "target")
		                                    : "too long a name");
	else if (!strcmp(outcome, "delegated"))
		printf("delegated at %s\n", json_text_at(lookup, "owner"));
	else
		puts(strcmp(outcome, "static") ? "no such name (NXDOMAIN)"
		                               : "no route; the zone's own records answer");
}

static void print_decision(const json_t *decision)
{
	printf("\n%s: pool %s, strategy %s", json_text_at(decision, "type"),
	       json_text_at(decision, "pool"), json_text_at(decision, "strategy"));
	if (isfinite(json_figure_at(decision, "busy")))
		printf(", busy from a load of %g per unit of weight",
		       json_figure_at(decision, "busy"));
	putchar('\n');
	if (basis_trouble(decision))
		printf("  %s\n", basis_trouble(decision));
	const json_t *demand = json_object_get(decision, "demand");
	if (json_figure_at(demand, "rate") > 0)
		printf("  about %.1f requests a second, %.2f%% of the route's\n",
		       json_figure_at(demand, "rate"), 100 * json_figure_at(demand, "share"));
	else if (demand)
		puts("  no resolver has come back for this name lately, so it is cold");
	struct grid grid;
	grid_start(&grid, demand ? ">RANK\tSURROGATE\t>LOAD\t>WEIGHT\t>ROOM\t>SHARE\tVERDICT"
	                         : ">RANK\tSURROGATE\t>LOAD\t>WEIGHT\tVERDICT");
	size_t index;
	const json_t *item;
	json_array_foreach (json_object_get(decision, "surrogates"), index, item) {
		grid_add_number(&grid, "%.0f", json_figure_at(item, "rank"));
		grid_add(&grid, "%s", json_text_at(item, "name"));
		grid_add_number(&grid, "%.6g", json_figure_at(item, "load"));
		grid_add_number(&grid, "%g", json_figure_at(item, "weight"));
		if (demand) {
			grid_add_number(&grid, "%.2f", json_figure_at(item, "room"));
			grid_add_number(&grid, "%.0f%%", 100 * json_figure_at(item, "share"));
		}
		grid_add(&grid, "%s", json_text_at(item, "verdict"));
	}
	grid_finish(&grid, 2, stdout);
	printf("  answer:");
	json_array_foreach (json_object_get(decision, "addresses"), index, item)
		printf(" %s", json_string_value(item));
	printf(", for %.0f s\n", json_figure_at(decision, "ttl"));
}

static void print_account(const json_t *account)
{
	size_t index;
	const json_t *item;
	json_array_foreach (json_object_get(account, "lookups"), index, item)
		print_lookup(item, account);
	if (!index)
		printf("%s is in none of the zones, so a query for it is refused\n",
		       json_text_at(account, "name"));
	json_array_foreach (json_object_get(account, "decisions"), index, item)
		print_decision(item);
}

static json_t *explain_from_file(const struct arguments *arguments, const uint8_t *name)
{
	struct policy *policy = client_load(arguments, POLICY_WHOLE);
	if (!policy)
		return NULL;
	fputs("The router is not running, so every surrogate is taken to be up and idle.\n",
	      stderr);
	struct edition *edition = edition_new(policy, NULL);
	struct snapshot *snapshot = edition_snapshot(edition, &(struct drains){0});
	json_t *account = explain_name(snapshot, name, NULL, clock_steady());
	snapshot_free(snapshot);
	edition_free(edition);
	return account;
}

static enum exit_status run(const struct arguments *arguments)
{
	uint8_t name[NAME_MOST];
	struct error error;
	struct address address;
	const char *client = arguments_get(arguments, "client");
	if (strchr(arguments->operands.items[0], '/'))
		return command_misused(arguments->command,
		                       "explain takes a hostname; \"waypost url\" gives a URL's");
	if (!name_parse(arguments->operands.items[0], NAME_ROOT, name, &error))
		return command_misused(arguments->command, "%s", error.text);
	if (client && !address_parse(client, &address))
		return command_misused(arguments->command, "--client needs an address, not \"%s\"",
		                       client);

	json_t *account = NULL;
	bool absent = false;
	enum exit_status status =
		client_call(arguments,
	                    json_pack("{s:s, s:s*, s:s}", "command", "explain", "client", client,
	                              "name", name_format(name).text),
	                    &account, &absent);
	if (absent)
		account = explain_from_file(arguments, name);
	if (!account)
		return status;
	json_object_update_new(
		account, json_pack("{s:b, s:o}", "live", !absent, "client", json_plain(client)));
	if (arguments_get(arguments, "json"))
		json_print(account, stdout);
	else
		print_account(account);
	json_decref(account);
	return EXIT_DONE;
}

static const struct flag flags[] = {
	FLAGS_ROUTER,
	{"client", "ADDRESS", .help = "the resolver that asks; a large one may get a shorter TTL"},
	FLAG_JSON,
	{0},
};

const struct command explain_command = {
	"explain", "NAME",    "Show each step of the decision for a name, changing nothing.", 1, 1,
	flags,     .run = run};
