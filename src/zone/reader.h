/* Reading a zone file as BIND does: directives, owners, TTLs and classes. */
#pragma once

#include "zone/draft.h"

#define ZONE_FILE_MOST_BYTES ((size_t)1 << 30)

/* Adds the records of `text`, which starts at `place`, to the draft. Faults go to its report. */
void zone_read(struct draft *draft, const char *text, struct place place);
