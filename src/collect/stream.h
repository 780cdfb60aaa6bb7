/* Exchanges over bare TCP: a handshake alone, or one line from the surrogate. */
#pragma once

#include "collect/exchange.h"

#include <uv.h>

void stream_start(uv_loop_t *loop, struct exchange *exchange, const struct request *request,
                  const struct address *address);
