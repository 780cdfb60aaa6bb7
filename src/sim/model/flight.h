/* A request on its way. It has no home of its own: it travels by value from queue to queue. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* What happens to it next. */
enum stage {
	STAGE_ARRIVE,
	STAGE_READ,   /* its next block, from the disk or the origin */
	STAGE_SEND,   /* that block */
	STAGE_LEAVE,  /* its last byte has left the server, which frees its slot */
	STAGE_FINISH, /* the client has it */
};

struct flight {
	double time; /* of its next stage */
	double born;
	double bytes; /* to send in all */
	uint32_t object, client;
	uint16_t server;
	uint16_t block; /* how many are sent */
	uint8_t stage;
	uint8_t life; /* the server's, when it arrived */
	bool missed;
	float round_trip;
	float tail; /* seconds from leaving to finishing */
};
