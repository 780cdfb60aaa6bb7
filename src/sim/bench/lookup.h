/* Asking real resolvers, by UDP, many questions at once. Nothing is asked twice. */
#pragma once

#include "base/address.h"
#include "base/report.h"

#include <uv.h>

enum { LOOKUP_MOST_ADDRESSES = 16 };

/* `count` is 0 if it failed, and then `failure` says why. */
typedef void lookup_callback(void *context, const struct address *addresses, size_t count,
                             const char *failure);

struct lookups;

/* Returns NULL if a resolver cannot be reached at all. */
struct lookups *lookups_open(uv_loop_t *loop, const struct endpoint *resolvers, size_t count,
                             enum family family, double timeout, lookup_callback *callback,
                             struct error *error);

/* Calls back exactly once, perhaps before it returns. */
void lookups_ask(struct lookups *lookups, size_t resolver, const uint8_t *name, void *context);

/* Fails the questions that are overdue. Call it often. */
void lookups_expire(struct lookups *lookups);

/* None may be waiting. It is freed as the loop goes on. */
void lookups_close(struct lookups *lookups);
