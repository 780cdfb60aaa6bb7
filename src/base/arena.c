#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 8, SMALLEST_BLOCK = 1024, LARGEST_BLOCK = 1 << 20 };

struct arena_block {
	struct arena_block *next;
	uint64_t bytes[];
};

static void arena_grow(struct arena *arena, size_t needed)
{
	size_t usual = MIN_OF(arena->total + SMALLEST_BLOCK, (size_t)LARGEST_BLOCK);
	size_t room = MAX_OF(usual, needed);
	struct arena_block *block = memory_new(1, sizeof *block + room);
	block->next = arena->blocks;
	*arena = (struct arena){block, (char *)block->bytes, room, arena->total + room};
}

void *arena_new(struct arena *arena, size_t count, size_t size)
{
	size_t needed = (count * size + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
	if (needed > arena->room || !arena->next)
		arena_grow(arena, needed);
	void *items = arena->next;
	arena->next += needed;
	arena->room -= needed;
	return items;
}

void *arena_copy(struct arena *arena, const void *bytes, size_t size)
{
	void *copy = arena_new(arena, size + 1, 1);
	return size ? memcpy(copy, bytes, size) : copy;
}

char *arena_text(struct arena *arena, const char *text)
{
	return arena_copy(arena, text, strlen(text));
}

void arena_free(struct arena *arena)
{
	while (arena->blocks) {
		struct arena_block *block = arena->blocks;
		arena->blocks = block->next;
		free(block);
	}
	*arena = (struct arena){0};
}
