#include "serve/board.h"

#include <urcu/urcu-memb.h>

void board_join(void)
{
	urcu_memb_register_thread();
}

void board_leave(void)
{
	urcu_memb_unregister_thread();
}

const struct snapshot *board_read(struct board *board)
{
	urcu_memb_read_lock();
	return __atomic_load_n(&board->snapshot, __ATOMIC_ACQUIRE);
}

void board_done(void)
{
	urcu_memb_read_unlock();
}

void board_post(struct board *board, struct snapshot *snapshot)
{
	struct snapshot *old = __atomic_exchange_n(&board->snapshot, snapshot, __ATOMIC_ACQ_REL);
	urcu_memb_synchronize_rcu();
	snapshot_free(old);
}
