/* One field of a record's data, from words to wire form. */
#pragma once

#include "dns/wire.h"
#include "zone/layout.h"
#include "zone/lexer.h"

/* A record's data while it is written. Past its room, it only notes that. */
struct rdata {
	size_t size;
	unsigned line; /* of the field being read; 0 outside any */
	bool overflowed;
	uint8_t bytes[UINT16_MAX];
};

void rdata_put(struct rdata *rdata, const void *bytes, size_t size);
void rdata_put_number(struct rdata *rdata, uint32_t value, size_t size);

/* Appends the text with its backslash escapes undone. */
bool rdata_put_text(struct rdata *rdata, const char *text, struct error *error);

/* Reads one field from `words`. Kinds of several words need compound_parse(). */
bool field_parse(unsigned kind, struct words *words, const uint8_t *origin, struct rdata *rdata,
                 struct error *error);

/* Reads "3600" or "1h30m". */
bool ttl_parse(const char *text, uint32_t *seconds);
