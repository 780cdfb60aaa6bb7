/* The syntax of GML: keys, each with a word, a quoted text or a [ list of more ]. */
#pragma once

#include "base/arena.h"
#include "base/report.h"

struct gml_pair {
	const char *key;
	const char *text;       /* NULL if its value is a list */
	struct gml_pair *first; /* in that list */
	struct gml_pair *next;
	unsigned line;
};

/* Returns a pair whose list is the whole file, or NULL after reporting an error. */
const struct gml_pair *gml_parse(const char *text, const char *file, struct arena *arena,
                                 struct report *report);

/* The list's first pair with this key, in any case, or NULL. */
const struct gml_pair *gml_find(const struct gml_pair *list, const char *key);
