/* The commands that only pass an order on: reload, stop, drain and undrain. */
#include "base/json.h"
#include "cli/client.h"
#include "cli/commands.h"

#include <stdlib.h>
#include <string.h>

static enum exit_status run(const struct arguments *arguments)
{
	const char *order = arguments->command->name;
	const char *surrogate = arguments->operands.count ? arguments->operands.items[0] : NULL;
	json_t *request =
		json_pack("{s:s, s:o, s:o}", "command", order, "surrogate", json_plain(surrogate),
	                  "reason", json_plain(arguments_get(arguments, "reason")));
	char *policy = arguments_get(arguments, "config")
	                       ? realpath(arguments_get(arguments, "config"), NULL)
	                       : NULL;
	json_object_set_new(request, "policy", json_plain(policy));
	free(policy);
	enum exit_status status = client_call(arguments, request, NULL, NULL);
	if (status == EXIT_DONE && surrogate)
		printf("%s is %sed\n", surrogate, order);
	else if (status == EXIT_DONE)
		puts(strcmp(order, "stop") ? "reloaded" : "stopped");
	return status;
}

static const struct flag flags[] = {FLAGS_ROUTER, {0}};
static const struct flag drain_flags[] = {
	FLAGS_ROUTER, {"reason", "TEXT", .help = "why, for status and the log"}, {0}};

const struct command reload_command = {
	"reload", "",
	"Make the router read its policy and zones again.\nIf they have an error, it is printed "
	"here, and the old ones go on serving.",
	.flags = flags, .run = run};

const struct command stop_command = {"stop", "", "Stop the router, and wait until it has gone.",
                                     .flags = flags, .run = run};

const struct command drain_command = {"drain",
                                      "SURROGATE",
                                      "Take a surrogate out of the answers.\nOnce this succeeds, "
                                      "the drain is on disk and outlasts a restart.",
                                      1,
                                      1,
                                      drain_flags,
                                      .run = run};

const struct command undrain_command = {
	"undrain", "SURROGATE", "Put a drained surrogate back.", 1, 1, drain_flags, .run = run};
