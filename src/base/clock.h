/* The clocks, in seconds. */
#pragma once

#include <time.h>

static inline double clock_read(clockid_t clock)
{
	struct timespec now;
	clock_gettime(clock, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* For intervals: it never jumps. */
static inline double clock_steady(void)
{
	return clock_read(CLOCK_MONOTONIC);
}

/* For people: since 1970. */
static inline double clock_wall(void)
{
	return clock_read(CLOCK_REALTIME);
}
