/* Small helps for libuv's handles. */
#pragma once

#include <stdlib.h>
#include <uv.h>

/* Closes a handle, and then frees the memory that holds it, unless that is NULL. */
void handle_close(void *handle, void *holder);

/* Readies a timer whose callbacks find `owner` in its data. */
void timer_prepare(uv_timer_t *timer, uv_loop_t *loop, void *owner);

/* Calls back once, after so many seconds. */
void timer_set(uv_timer_t *timer, uv_timer_cb callback, double seconds);
