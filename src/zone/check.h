/* What makes a zone wrong or doubtful though each record can be read. The rules are BIND's. */
#pragma once

#include "zone/draft.h"

/* Checks one record as it is read. Returns whether it belongs in the zone. */
bool check_record(struct draft *draft, struct place place, const uint8_t *owner, uint16_t type,
                  const uint8_t *data);

/* Checks a sealed draft. Faults of the whole zone are reported at `place`. */
void check_zone(struct draft *draft, struct place place);
