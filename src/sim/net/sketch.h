/* A graph as a file gives it: perhaps in pieces, and with only some positions and delays. */
#pragma once

#include "sim/net/backbone.h"

struct sketch_node {
	bool located;
	double latitude, longitude; /* in degrees */
};

/* Joins two different nodes, which no other link does. What is not given is NaN. */
struct sketch_link {
	unsigned from, to;
	double delay;  /* in seconds */
	double length; /* in km */
};

struct sketch {
	LIST_OF(struct sketch_node) nodes; /* at least one */
	LIST_OF(struct sketch_link) links;
};

/* Fills an empty backbone from the largest connected part, and warns of what it had to assume. */
void sketch_complete(const struct sketch *sketch, struct backbone *backbone, struct place place,
                     struct report *report);
