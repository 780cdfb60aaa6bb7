#include "base/handle.h"

#include <math.h>

static void free_holder(uv_handle_t *handle)
{
	free(handle->data);
}

void handle_close(void *handle, void *holder)
{
	uv_handle_set_data(handle, holder);
	uv_close(handle, free_holder);
}

void timer_prepare(uv_timer_t *timer, uv_loop_t *loop, void *owner)
{
	uv_timer_init(loop, timer);
	timer->data = owner;
}

void timer_set(uv_timer_t *timer, uv_timer_cb callback, double seconds)
{
	uv_timer_start(timer, callback, (uint64_t)ceil(fmax(seconds, 0) * 1000), 0);
}
