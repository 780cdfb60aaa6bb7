/* The range and the patterns of a $GENERATE directive. */
#pragma once

#include "base/report.h"

#include <stdint.h>

enum { GENERATE_MOST_STEPS = 1 << 20, GENERATE_MOST_BYTES = 4096 };

struct range {
	uint32_t first, last, step;
};

/* Reads "1-100" or "1-100/2". */
bool generate_parse_range(const char *text, struct range *range, struct error *error);

/* Puts `value` for each "$" and "${offset,width,base}" of the pattern. */
bool generate_expand(const char *pattern, uint32_t value, char result[GENERATE_MOST_BYTES],
                     struct error *error);
