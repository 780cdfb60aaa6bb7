#include "sim/bench/lookup.h"

#include "base/clock.h"
#include "base/handle.h"
#include "dns/name.h"
#include "dns/wire.h"

#include <ldns/ldns.h>

enum { IDS = 1 << 16, BUFFER_BYTES = 4 << 20 };

struct question {
	void *context; /* NULL once it is settled */
	const uv_udp_t *socket;
	double deadline;
};

struct lookups {
	LIST_OF(uv_udp_t *) sockets;
	enum family family;
	double timeout;
	lookup_callback *callback;
	uint64_t asked, expired; /* a question's ID is its number, wrapped around */
	struct question questions[IDS];
	uint8_t packet[WIRE_MESSAGE_MOST];
};

static void settle(struct lookups *lookups, struct question *question,
                   const struct address *addresses, size_t count, const char *failure)
{
	void *context = question->context;
	question->context = NULL;
	lookups->callback(context, addresses, count, failure);
}

static uint16_t type_of(const struct lookups *lookups)
{
	return lookups->family == FAMILY_IPV4 ? TYPE_A : TYPE_AAAA;
}

static void read_reply(struct lookups *lookups, struct question *question, const ldns_pkt *reply)
{
	struct address addresses[LOOKUP_MOST_ADDRESSES] = {0};
	size_t count = 0;
	const ldns_rr_list *records = ldns_pkt_answer(reply);
	for (size_t i = 0; i < ldns_rr_list_rr_count(records) && count < COUNT_OF(addresses); i++) {
		const ldns_rr *record = ldns_rr_list_rr(records, i);
		const ldns_rdf *data = ldns_rr_rdf(record, 0);
		if (ldns_rr_get_type(record) == type_of(lookups) && data &&
		    ldns_rdf_size(data) == family_size(lookups->family)) {
			addresses[count].family = (uint8_t)lookups->family;
			memcpy(addresses[count++].bytes, ldns_rdf_data(data), ldns_rdf_size(data));
		}
	}
	const ldns_lookup_table *rcode =
		ldns_lookup_by_id(ldns_rcodes, (int)ldns_pkt_get_rcode(reply));
	settle(lookups, question, addresses, count,
	       rcode && rcode->id ? rcode->name : "an answer with no address");
}

static void on_room(uv_handle_t *socket, size_t suggested, uv_buf_t *buffer)
{
	(void)suggested;
	struct lookups *lookups = socket->data;
	*buffer = uv_buf_init((char *)lookups->packet, sizeof lookups->packet);
}

static void on_packet(uv_udp_t *socket, ssize_t size, const uv_buf_t *buffer,
                      const struct sockaddr *sender, unsigned flags)
{
	(void)buffer;
	(void)sender;
	(void)flags;
	struct lookups *lookups = socket->data;
	if (size < WIRE_HEADER_SIZE)
		return;
	struct question *question = &lookups->questions[wire_get16(lookups->packet)];
	ldns_pkt *reply = NULL;
	if (!question->context || question->socket != socket)
		return;
	if (ldns_wire2pkt(&reply, lookups->packet, (size_t)size) == LDNS_STATUS_OK)
		read_reply(lookups, question, reply);
	else
		settle(lookups, question, NULL, 0, "a malformed reply");
	ldns_pkt_free(reply);
}

struct lookups *lookups_open(uv_loop_t *loop, const struct endpoint *resolvers, size_t count,
                             enum family family, double timeout, lookup_callback *callback,
                             struct error *error)
{
	struct lookups *lookups = memory_new(1, sizeof *lookups);
	lookups->family = family;
	lookups->timeout = timeout;
	lookups->callback = callback;
	for (size_t i = 0; i < count; i++) {
		uv_udp_t *socket = *LIST_APPEND(lookups->sockets) = memory_new(1, sizeof *socket);
		union socket_address peer;
		endpoint_to_socket(&resolvers[i], &peer);
		uv_udp_init(loop, socket);
		socket->data = lookups;
		int status = uv_udp_connect(socket, &peer.any);
		if (status < 0) {
			error_set(error, "cannot reach %s: %s", endpoint_format(&resolvers[i]).text,
			          uv_strerror(status));
			lookups_close(lookups);
			return NULL;
		}
		uv_recv_buffer_size((uv_handle_t *)socket, &(int){BUFFER_BYTES});
		uv_udp_recv_start(socket, on_room, on_packet);
	}
	return lookups;
}

void lookups_ask(struct lookups *lookups, size_t resolver, const uint8_t *name, void *context)
{
	if (lookups->asked - lookups->expired == IDS) {
		lookups->callback(context, NULL, 0, "too many lookups at once");
		return;
	}
	uint16_t id = (uint16_t)lookups->asked++;
	uint8_t packet[WIRE_HEADER_SIZE + NAME_MOST + 4] = {0};
	size_t end = WIRE_HEADER_SIZE + name_size(name);
	wire_put16(packet, id);
	wire_put16(packet + 2, FLAG_RD);
	wire_put16(packet + 4, 1);
	name_copy(packet + WIRE_HEADER_SIZE, name);
	wire_put16(packet + end, type_of(lookups));
	wire_put16(packet + end + 2, CLASS_IN);

	uv_udp_t *socket = lookups->sockets.items[resolver];
	uv_buf_t buffer = uv_buf_init((char *)packet, (unsigned)end + 4);
	lookups->questions[id] =
		(struct question){context, socket, clock_steady() + lookups->timeout};
	int status = uv_udp_try_send(socket, &buffer, 1, NULL);
	if (status < 0)
		settle(lookups, &lookups->questions[id], NULL, 0, uv_strerror(status));
}

void lookups_expire(struct lookups *lookups)
{
	for (double now = clock_steady(); lookups->expired < lookups->asked; lookups->expired++) {
		struct question *question = &lookups->questions[lookups->expired % IDS];
		if (question->context && question->deadline > now)
			return;
		if (question->context)
			settle(lookups, question, NULL, 0, "no reply from the resolver");
	}
}

void lookups_close(struct lookups *lookups)
{
	for (size_t i = 0; i < lookups->sockets.count; i++)
		handle_close(lookups->sockets.items[i], lookups->sockets.items[i]);
	free(lookups->sockets.items);
	free(lookups);
}
