/* The sockets that queries come to. Each worker has its own, and the kernel shares clients out. */
#pragma once

#include "base/address.h"

/* Returns 0 if nothing holds the endpoint, not even a server that would share it; else the errno.
 */
int listener_try(const struct endpoint *endpoint);

/* `type` is SOCK_DGRAM or SOCK_STREAM. Returns the descriptor, or -1 with errno set. */
int listener_open(const struct endpoint *endpoint, int type);
