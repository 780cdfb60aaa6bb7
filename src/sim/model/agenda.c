/*
 * A wheel of short stretches of time, each an unsorted pile. Only the current stretch is kept in
 * order, in a heap; a second heap holds the few flights beyond the wheel's reach.
 */
#include "sim/model/agenda.h"

#include "base/memory.h"

#include <stdlib.h>

enum { STRETCHES_A_SECOND = 8192, WHEEL_SIZE = 1 << 15, SHEET_SIZE = 5 };

struct heap {
	struct flight *items;
	size_t count, room;
};

/* Its top sheet's fill is kept here, so that adding a flight reads nothing far away. */
struct pile {
	uint32_t top, fill;
};

/* Part of a pile; all but the top one are full. Sheets are known by number, and 0 is none. */
struct sheet {
	uint32_t next;
	struct flight flights[SHEET_SIZE];
};

struct agenda {
	int64_t stretch; /* the current one */
	struct heap current, distant;
	size_t piled;
	LIST_OF(struct sheet) sheets;
	uint32_t spare;
	struct pile piles[WHEEL_SIZE];
	uint64_t occupied[WHEEL_SIZE / 64];
};

static void heap_add(struct heap *heap, const struct flight *flight)
{
	if (heap->count == heap->room) {
		heap->room = 2 * heap->room + 64;
		heap->items = memory_resize(heap->items, heap->room, sizeof *flight);
	}
	size_t at = heap->count++;
	for (; at > 0 && heap->items[(at - 1) / 2].time > flight->time; at = (at - 1) / 2)
		heap->items[at] = heap->items[(at - 1) / 2];
	heap->items[at] = *flight;
}

static void heap_take(struct heap *heap, struct flight *flight)
{
	struct flight *items = heap->items;
	size_t last = --heap->count;
	size_t at = 0;
	*flight = items[0];
	for (size_t child = 1; child < last; at = child, child = 2 * at + 1) {
		child += items[child + 1].time < items[child].time;
		if (items[child].time >= items[last].time)
			break;
		items[at] = items[child];
	}
	items[at] = items[last];
}

static int64_t stretch_of(double time)
{
	return (int64_t)MIN_OF(time * STRETCHES_A_SECOND, 0x1p62);
}

struct agenda *agenda_new(void)
{
	struct agenda *agenda = memory_new(1, sizeof *agenda);
	LIST_APPEND(agenda->sheets)->next = 0;
	return agenda;
}

void agenda_free(struct agenda *agenda)
{
	free(agenda->current.items);
	free(agenda->distant.items);
	free(agenda->sheets.items);
	free(agenda);
}

static void pile_up(struct agenda *agenda, size_t place, const struct flight *flight)
{
	struct pile *pile = &agenda->piles[place];
	if (!pile->top || pile->fill == SHEET_SIZE) {
		uint32_t fresh = agenda->spare ? agenda->spare : (uint32_t)agenda->sheets.count;
		struct sheet *sheet =
			agenda->spare ? &agenda->sheets.items[fresh] : LIST_APPEND(agenda->sheets);
		agenda->spare = sheet->next;
		sheet->next = pile->top;
		*pile = (struct pile){fresh, 0};
		agenda->occupied[place / 64] |= UINT64_C(1) << place % 64;
	}
	agenda->sheets.items[pile->top].flights[pile->fill++] = *flight;
	agenda->piled++;
}

void agenda_add(struct agenda *agenda, const struct flight *flight)
{
	int64_t stretch = stretch_of(flight->time);
	if (stretch <= agenda->stretch)
		heap_add(&agenda->current, flight);
	else if (stretch - agenda->stretch < WHEEL_SIZE)
		pile_up(agenda, (size_t)stretch % WHEEL_SIZE, flight);
	else
		heap_add(&agenda->distant, flight);
}

/* The next stretch that has a flight, or `last` if none before it has. */
static int64_t find_stretch(const struct agenda *agenda, int64_t last)
{
	if (agenda->distant.count)
		last = MIN_OF(last, stretch_of(agenda->distant.items->time));
	for (int64_t stretch = agenda->stretch + 1; agenda->piled && stretch < last;
	     stretch = (stretch | 63) + 1) {
		uint64_t ahead = agenda->occupied[stretch % WHEEL_SIZE / 64] >> stretch % 64;
		if (ahead)
			return MIN_OF(last, stretch + __builtin_ctzll(ahead));
	}
	return last;
}

static void prefetch_sheet(const struct agenda *agenda, uint32_t sheet)
{
	for (size_t at = 0; at < sizeof(struct sheet); at += 64)
		__builtin_prefetch((const char *)&agenda->sheets.items[sheet] + at);
}

static void open_stretch(struct agenda *agenda, int64_t stretch)
{
	size_t place = (size_t)stretch % WHEEL_SIZE;
	agenda->stretch = stretch;
	agenda->occupied[place / 64] &= ~(UINT64_C(1) << place % 64);
	prefetch_sheet(agenda, agenda->piles[(place + 1) % WHEEL_SIZE].top);
	for (struct pile *pile = &agenda->piles[place]; pile->top;) {
		uint32_t top = pile->top;
		struct sheet *sheet = &agenda->sheets.items[top];
		prefetch_sheet(agenda, sheet->next);
		for (size_t i = 0; i < pile->fill; i++)
			heap_add(&agenda->current, &sheet->flights[i]);
		agenda->piled -= pile->fill;
		*pile = (struct pile){sheet->next, SHEET_SIZE};
		sheet->next = agenda->spare;
		agenda->spare = top;
	}
	while (agenda->distant.count && stretch_of(agenda->distant.items->time) <= stretch) {
		struct flight flight;
		heap_take(&agenda->distant, &flight);
		heap_add(&agenda->current, &flight);
	}
}

bool agenda_take(struct agenda *agenda, double until, struct flight *flight)
{
	if (!agenda->current.count && agenda->stretch < stretch_of(until))
		open_stretch(agenda, find_stretch(agenda, stretch_of(until)));
	if (!agenda->current.count || agenda->current.items->time > until)
		return false;
	heap_take(&agenda->current, flight);
	return true;
}
