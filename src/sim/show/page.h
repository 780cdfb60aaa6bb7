/* Results as one HTML page that needs nothing else, not even scripts. */
#pragma once

#include "base/json.h"

void page_write(const json_t *results, FILE *stream);
