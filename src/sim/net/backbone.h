/* The wide-area graph that regions hang from. */
#pragma once

#include "base/report.h"

enum { BACKBONE_MOST_NODES = 2000, BACKBONE_MOST_EDGES = 20000 };

/* Carries traffic both ways. */
struct edge {
	unsigned from, to;
	double delay; /* one way, in seconds */
};

/* A zeroed one is empty. A complete one has a node at least, and is connected. */
struct backbone {
	size_t node_count;
	LIST_OF(struct edge) edges;
};

/* Like the NSFNET of the early 1990s. */
void backbone_make_nsfnet(struct backbone *backbone);

/* Returns false after reporting an error. Free the backbone either way. */
bool backbone_read_gml(struct backbone *backbone, const char *path, struct report *report);

void backbone_free(struct backbone *backbone);
