/* Putting out the results of simulations, in the forms that the options ask for. */
#pragma once

#include "cli/command.h"

#include <jansson.h>

#define FLAGS_OUTPUT                                                           \
	FLAG_JSON, {"csv", NULL, .help = "print CSV"},                         \
	{                                                                      \
		"report", "FILE.html", .help = "also write a page with charts" \
	}

/* Call it before the work, so that a mistake costs none. */
enum exit_status output_check(const struct arguments *arguments);

enum exit_status output_results(const struct arguments *arguments, const json_t *results);
