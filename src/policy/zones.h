/* Loading a policy's zones, each with the routes that lie in it. */
#pragma once

#include "policy/policy.h"

void zones_load(struct policy *policy, struct report *report);
