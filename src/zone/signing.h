/* BIND's checks of DNSSEC records. No signature or digest is verified. */
#pragma once

#include "zone/draft.h"

/* Checks a name of a sealed draft. */
void signing_check(struct draft *draft, const struct node *node);
