/* Choosing the addresses for one name of a route. */
#pragma once

#include "answer/snapshot.h"

/* What choosing needs besides a snapshot. Each thread has its own. */
struct chooser {
	double now;     /* its owner keeps it current */
	uint64_t asker; /* likewise: a hash of the resolver's address */
	struct random random;
	struct trail *trail; /* set for a rehearsal */
	struct ranking ranking;
	uint64_t order[ROSTER_MOST];
};

struct choice {
	const struct pool_view *pool;
	const struct family_view *view;
	struct decision decision;
};

/* Returns false if the route has no address of this family. */
bool choice_make(struct choice *choice, struct chooser *chooser, const struct snapshot *snapshot,
                 const struct route *route, const struct name_key *name, enum family family);

/* The address to give for the surrogate that was chosen in this place. */
const struct address *choice_address(const struct choice *choice, size_t place);
