#include "zone/validate.h"

#include "base/text.h"
#include "dns/name.h"
#include "zone/layout.h"
#include "zone/service.h"

#include <ctype.h>
#include <stdlib.h>

#define MALFORMED SIZE_MAX

static size_t measure_name(const uint8_t *bytes, size_t room)
{
	struct name_key key;
	return name_key_read(&key, bytes, room) ? key.size : MALFORMED;
}

static size_t measure_bitmap(const uint8_t *bytes, size_t room)
{
	int last = -1;
	for (size_t at = 0; at < room; at += bytes[at + 1] + 2U) {
		size_t size = room - at > 2 ? bytes[at + 1] : 0;
		if (size < 1 || size > 32 || size > room - at - 2 || bytes[at] <= last ||
		    !bytes[at + 1 + size])
			return MALFORMED;
		last = bytes[at];
	}
	return room;
}

static size_t measure_prefix(const uint8_t *bytes, size_t room)
{
	if (room < 4)
		return MALFORMED;
	unsigned family = wire_get16(bytes);
	size_t most = family == 1 ? 4 : 16;
	size_t size = bytes[3] & 0x7fU;
	bool known = family == 1 || family == 2;
	return known && (size > most || bytes[2] > most * 8) ? MALFORMED : 4 + size;
}

/* The size of the field that starts `room` bytes, of which there is at least one. */
static size_t measure_field(ldns_rdf_type kind, const uint8_t *bytes, size_t room)
{
	switch (kind) {
	case LDNS_RDF_TYPE_NONE:
		return MALFORMED;
	case LDNS_RDF_TYPE_INT8:
	case LDNS_RDF_TYPE_ALG:
	case LDNS_RDF_TYPE_CERTIFICATE_USAGE:
	case LDNS_RDF_TYPE_SELECTOR:
	case LDNS_RDF_TYPE_MATCHING_TYPE:
		return 1;
	case LDNS_RDF_TYPE_INT16:
	case LDNS_RDF_TYPE_TYPE:
	case LDNS_RDF_TYPE_CERT_ALG:
		return 2;
	case LDNS_RDF_TYPE_INT32:
	case LDNS_RDF_TYPE_A:
	case LDNS_RDF_TYPE_TIME:
	case LDNS_RDF_TYPE_PERIOD:
		return 4;
	case LDNS_RDF_TYPE_EUI48:
		return 6;
	case LDNS_RDF_TYPE_EUI64:
	case LDNS_RDF_TYPE_ILNP64:
		return 8;
	case LDNS_RDF_TYPE_AAAA:
	case LDNS_RDF_TYPE_LOC:
		return 16;
	case LDNS_RDF_TYPE_STR:
	case LDNS_RDF_TYPE_TAG:
	case LDNS_RDF_TYPE_NSEC3_SALT:
	case LDNS_RDF_TYPE_NSEC3_NEXT_OWNER:
		return bytes[0] + 1U;
	case LDNS_RDF_TYPE_DNAME:
		return measure_name(bytes, room);
	case LDNS_RDF_TYPE_NSEC:
		return measure_bitmap(bytes, room);
	case LDNS_RDF_TYPE_APL:
		return measure_prefix(bytes, room);
	case LDNS_RDF_TYPE_HIP:
		return room < 4 ? MALFORMED : 4U + bytes[0] + wire_get16(bytes + 2);
	default:
		return room;
	}
}

static bool fits_layout(const struct layout *layout, const uint8_t *bytes, size_t size)
{
	size_t count = 0;
	for (size_t at = 0; at < size; count++) {
		size_t field = measure_field(layout_field(layout, count), bytes + at, size - at);
		if (field > size - at)
			return false;
		at += field;
	}
	/* An empty string at the end takes no bytes. */
	return count + (layout_field(layout, count) == LDNS_RDF_TYPE_LONG_STR) >= layout->required;
}

/* `sizes` gives the digest's size for the algorithms 0 to 4, or 0 where any will do. */
static const char *digest_fault(unsigned algorithm, size_t size, const uint8_t sizes[5])
{
	bool wrong = algorithm < 5 && sizes[algorithm] && size != sizes[algorithm];
	return wrong ? "the digest's length does not suit its algorithm" : NULL;
}

static const char *tag_fault(const uint8_t *tag)
{
	for (size_t i = 1; i <= tag[0]; i++)
		if (!isalnum(tag[i]))
			return "a tag has only letters and digits";
	return tag[0] ? NULL : "the tag is empty";
}

/* Angles are in thousandths of a second of arc, from 2^31. */
static const char *location_fault(const uint8_t *bytes)
{
	long long latitude = llabs((long long)wire_get32(bytes + 4) - (1LL << 31));
	long long longitude = llabs((long long)wire_get32(bytes + 8) - (1LL << 31));
	return latitude > 90 * 3600000LL || longitude > 180 * 3600000LL ? "it is not on Earth"
	                                                                : NULL;
}

const char *rdata_fault(uint16_t type, const uint8_t *bytes, size_t size)
{
	const struct layout *layout = layout_of(type);
	if (layout && !fits_layout(layout, bytes, size))
		return "its bytes are not valid data of this type";
	switch (type) {
	case LDNS_RR_TYPE_DS:
	case LDNS_RR_TYPE_CDS:
	case LDNS_RR_TYPE_DLV:
		return digest_fault(bytes[3], size - 4, (const uint8_t[]){0, 20, 32, 0, 48});
	case LDNS_RR_TYPE_SSHFP:
		return digest_fault(bytes[1], size - 2, (const uint8_t[]){0, 20, 32, 0, 0});
	case LDNS_RR_TYPE_ZONEMD:
		return digest_fault(bytes[5], size - 6, (const uint8_t[]){0, 48, 64, 0, 0});
	case LDNS_RR_TYPE_CAA:
		return tag_fault(bytes + 1);
	case LDNS_RR_TYPE_LOC:
		return location_fault(bytes);
	case LDNS_RR_TYPE_SVCB:
	case LDNS_RR_TYPE_HTTPS:
		return service_fault(bytes + 2 + name_size(bytes + 2),
		                     size - 2 - name_size(bytes + 2));
	default:
		return NULL;
	}
}

void rdata_fold_names(uint16_t type, uint8_t *bytes, size_t size)
{
	const struct layout *layout = layout_of(type);
	for (size_t at = 0, index = 0; layout && at < size; index++) {
		ldns_rdf_type kind = layout_field(layout, index);
		size_t end = at + measure_field(kind, bytes + at, size - at);
		for (; kind == LDNS_RDF_TYPE_DNAME && at < end; at++)
			bytes[at] = text_fold(bytes[at]);
		at = end;
	}
}
