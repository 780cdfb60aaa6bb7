/* A router's state as JSON. doc/commands.md describes the object. */
#pragma once

#include "serve/router.h"

json_t *status_describe(struct router *router);
