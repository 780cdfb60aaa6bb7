/*
 * What a caller on the control socket may ask. A request names its "command". A reply has "ok",
 * and may have a "result" or an "error", and "messages" for the caller's standard error.
 */
#pragma once

#include "serve/control.h"
#include "serve/reload.h"

/* What orders act on. */
struct staff {
	struct router router;
	struct reloader reloader;
	void (*stop)(struct staff *staff);
};

/* A control handler, whose context is the staff. */
void orders_handle(void *context, struct call *call, const json_t *request);
