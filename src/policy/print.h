/* A whole policy as it was read: defaults filled in, and each zone's records in place of its file.
 */
#pragma once

#include "policy/policy.h"

json_t *policy_describe(const struct policy *policy);

/* Prints that description as YAML. Either form reads back as the same policy. */
void policy_print(json_t *description, FILE *stream);
