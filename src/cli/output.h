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

typedef void progress_shower(double done);

/* What draws a progress bar, or NULL if standard error is no terminal. */
progress_shower *output_progress(void);
void output_end_progress(void);
