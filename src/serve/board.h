/* Where the current snapshot is posted. Readers take no lock and write nothing that is shared. */
#pragma once

#include "answer/snapshot.h"

struct board {
	struct snapshot *snapshot;
};

/* Around the life of each thread that reads. */
void board_join(void);
void board_leave(void);

/* The snapshot stays valid until board_done(). Do not block in between. */
const struct snapshot *board_read(struct board *board);
void board_done(void);

/* Replaces the snapshot, waits until nobody reads the old one, and frees that. */
void board_post(struct board *board, struct snapshot *snapshot);
