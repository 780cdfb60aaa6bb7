/* A zone as text that reads back as the same zone. */
#pragma once

#include "zone/zone.h"

/* One record a line, with full names. Routes are not records, and are left out. */
void zone_print(const struct zone *zone, FILE *stream);
