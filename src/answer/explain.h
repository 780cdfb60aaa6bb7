/* How a name would be answered, step by step. It rehearses the real decision, and changes nothing.
 */
#pragma once

#include "answer/snapshot.h"

/* doc/commands.md describes the object. `client` may be NULL. */
json_t *explain_name(const struct snapshot *snapshot, const uint8_t *name,
                     const struct address *client, double now);

/* What `status` and `explain` call a basis. */
const char *explain_basis(enum basis basis);
