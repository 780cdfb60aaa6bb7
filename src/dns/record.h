/*
 * A record as it goes on the wire, less its owner: type, class, TTL, data length and uncompressed
 * data. A set is such records, one after another.
 */
#pragma once

#include "dns/wire.h"

#include <stddef.h>

struct rrset {
	const uint8_t *records;
	uint32_t size;
	uint16_t type;
};

#define RRSET_EACH(record, set)                                                               \
	for (const uint8_t *record = (set)->records; (record) < (set)->records + (set)->size; \
	     (record) += record_size(record))

static inline uint16_t record_type(const uint8_t *record)
{
	return wire_get16(record);
}

static inline uint32_t record_ttl(const uint8_t *record)
{
	return wire_get32(record + 4);
}

static inline uint16_t record_data_size(const uint8_t *record)
{
	return wire_get16(record + 8);
}

static inline const uint8_t *record_data(const uint8_t *record)
{
	return record + WIRE_RECORD_HEAD;
}

static inline size_t record_size(const uint8_t *record)
{
	return (size_t)WIRE_RECORD_HEAD + record_data_size(record);
}

static inline void record_set_ttl(uint8_t *record, uint32_t ttl)
{
	wire_put32(record + 4, ttl);
}

/* Writes all but the data, and returns where that goes. */
static inline uint8_t *record_start(uint8_t *record, uint16_t type, uint32_t ttl, size_t data_size)
{
	wire_put16(record, type);
	wire_put16(record + 2, CLASS_IN);
	record_set_ttl(record, ttl);
	wire_put16(record + 8, (uint16_t)data_size);
	return record + WIRE_RECORD_HEAD;
}

/* The host that an NS, MX or SRV record names; NULL for other types. */
static inline const uint8_t *record_host(const uint8_t *record)
{
	switch (record_type(record)) {
	case TYPE_NS:
		return record_data(record);
	case TYPE_MX:
		return record_data(record) + 2;
	case TYPE_SRV:
		return record_data(record) + 6;
	default:
		return NULL;
	}
}
