/* IPv4 and IPv6 addresses, alone and with a port. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum family { FAMILY_IPV4, FAMILY_IPV6, FAMILY_COUNT };

/* Bytes past the family's size are zero, so addresses compare as memory. */
struct address {
	uint8_t family;
	uint8_t bytes[16];
};

struct endpoint {
	struct address address;
	uint16_t port;
};

union socket_address {
	struct sockaddr any;
	struct sockaddr_in ipv4;
	struct sockaddr_in6 ipv6;
};

struct address_text {
	char text[INET6_ADDRSTRLEN + sizeof "[]:65535"];
};

static inline size_t family_size(enum family family)
{
	return family == FAMILY_IPV4 ? 4 : 16;
}

bool address_parse(const char *text, struct address *address);
struct address_text address_format(const struct address *address);
bool address_equal(const struct address *a, const struct address *b);

/* Whether it is 0.0.0.0 or ::. */
bool address_is_any(const struct address *address);

/* "192.0.2.1:53", "[2001:db8::1]:53", or an address alone, which takes `usual_port`. */
bool endpoint_parse(const char *text, uint16_t usual_port, struct endpoint *endpoint);
struct address_text endpoint_format(const struct endpoint *endpoint);
bool endpoint_equal(const struct endpoint *a, const struct endpoint *b);

/* These agree. The port plays no part. */
uint64_t address_hash(const struct address *address);
uint64_t socket_address_hash(const union socket_address *socket);

/* Returns the size of what it wrote. */
socklen_t endpoint_to_socket(const struct endpoint *endpoint, union socket_address *socket);
