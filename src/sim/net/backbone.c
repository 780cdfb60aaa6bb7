#include "sim/net/backbone.h"

#include <stdlib.h>

/* From west to east. */
enum {
	SEATTLE,
	PALO_ALTO,
	SAN_DIEGO,
	SALT_LAKE,
	BOULDER,
	LINCOLN,
	HOUSTON,
	CHAMPAIGN,
	ATLANTA,
	ANN_ARBOR,
	PITTSBURGH,
	WASHINGTON,
	ITHACA,
	PRINCETON,
	NSFNET_NODES
};

/* The paper's backbone delays run from 8 to 28 ms, by distance. */
#define LEAST_KM 300.0
#define MOST_KM 2850.0
#define LEAST_DELAY 0.008
#define MOST_DELAY 0.028

void backbone_make_nsfnet(struct backbone *backbone)
{
	static const struct {
		unsigned from, to, km;
	} lines[] = {
		{SEATTLE, PALO_ALTO, 1130},   {SEATTLE, SAN_DIEGO, 1710},
		{SEATTLE, CHAMPAIGN, 2850},   {PALO_ALTO, SAN_DIEGO, 690},
		{PALO_ALTO, SALT_LAKE, 950},  {SAN_DIEGO, HOUSTON, 2090},
		{SALT_LAKE, BOULDER, 570},    {SALT_LAKE, ANN_ARBOR, 2340},
		{BOULDER, LINCOLN, 730},      {BOULDER, HOUSTON, 1450},
		{LINCOLN, CHAMPAIGN, 720},    {HOUSTON, ATLANTA, 1130},
		{HOUSTON, WASHINGTON, 1960},  {CHAMPAIGN, PITTSBURGH, 700},
		{ATLANTA, PITTSBURGH, 840},   {ANN_ARBOR, ITHACA, 600},
		{ANN_ARBOR, PRINCETON, 790},  {PITTSBURGH, ITHACA, 370},
		{PITTSBURGH, PRINCETON, 450}, {WASHINGTON, ITHACA, 400},
		{WASHINGTON, PRINCETON, 300},
	};
	backbone->node_count = NSFNET_NODES;
	for (size_t i = 0; i < COUNT_OF(lines); i++)
		*LIST_APPEND(backbone->edges) = (struct edge){
			lines[i].from, lines[i].to,
			LEAST_DELAY + (MOST_DELAY - LEAST_DELAY) * (lines[i].km - LEAST_KM) /
					      (MOST_KM - LEAST_KM)};
}

void backbone_free(struct backbone *backbone)
{
	free(backbone->edges.items);
	*backbone = (struct backbone){0};
}
