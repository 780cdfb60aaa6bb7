/* Exchanges over HTTP and HTTPS: one GET on a new connection, with no proxy and no redirect. */
#pragma once

#include "collect/exchange.h"
#include "collect/transfers.h"

struct transfers *http_open(uv_loop_t *loop);

/* The body is kept only if it is `wanted`. */
void http_start(struct transfers *transfers, struct exchange *exchange,
                const struct request *request, const struct address *address, bool wanted);
