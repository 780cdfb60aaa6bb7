/* Fetching a URL from one address, by HTTP, with no proxy and no redirect. */
#pragma once

#include "base/address.h"
#include "collect/transfers.h"

enum cache_verdict { CACHE_UNSAID, CACHE_HIT, CACHE_MISS };

/* Its owner sets `done`, which is called once, and zeroes the rest. */
struct download {
	/* `failure` is NULL if the status was below 400. */
	void (*done)(struct download *download, const char *failure);
	double bytes;
	enum cache_verdict verdict; /* as the reply's headers tell it */
	struct curl_slist *headers;
};

struct transfers *downloads_open(uv_loop_t *loop);

/* `url` is as a log has it. Only its path and query are used. */
void download_start(struct download *download, struct transfers *transfers,
                    const struct endpoint *server, const char *host, const char *url,
                    double timeout);
