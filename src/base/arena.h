/* Many small allocations that are freed together. A zeroed arena is empty. */
#pragma once

#include "base/memory.h"

struct arena {
	struct arena_block *blocks;
	char *next;
	size_t room;
	size_t total; /* bytes taken from the heap */
};

/* Returns `count` zeroed items, aligned for any pointer or number. */
NEVER_NULL void *arena_new(struct arena *arena, size_t count, size_t size);

/* Copies `size` bytes and puts a zero byte after them. */
NEVER_NULL void *arena_copy(struct arena *arena, const void *bytes, size_t size);
NEVER_NULL char *arena_text(struct arena *arena, const char *text);

void arena_free(struct arena *arena);
