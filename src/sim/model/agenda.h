/* Flights in order of time, at a cost that hardly grows with their number. */
#pragma once

#include "sim/model/flight.h"

struct agenda *agenda_new(void);
void agenda_free(struct agenda *agenda);

/* Its time must not be before that of the last one taken. */
void agenda_add(struct agenda *agenda, const struct flight *flight);

/* Takes the earliest, if that is due by `until`. */
bool agenda_take(struct agenda *agenda, double until, struct flight *flight);
