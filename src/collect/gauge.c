#include "collect/gauge.h"

#include <math.h>

void gauge_start(struct gauge *gauge)
{
	*gauge = (struct gauge){.load = INFINITY, .last = {.share = 1}, .last_time = NAN};
}

void gauge_observe(struct gauge *gauge, const struct sample *sample, double now)
{
	/* A counter that fell was reset. The old rate stands until the next report gives a new one.
	 */
	if (!sample->counter)
		gauge->load = sample->value;
	else if (now > gauge->last_time && sample->value >= gauge->last.value)
		gauge->load = (sample->value - gauge->last.value) / (now - gauge->last_time);
	gauge->last = *sample;
	gauge->last_time = now;
	gauge->misses = 0;
}

void gauge_miss(struct gauge *gauge)
{
	if (++gauge->misses >= GAUGE_STALE_AFTER)
		gauge->load = INFINITY;
}

bool gauge_is_stale(const struct gauge *gauge)
{
	return gauge->misses >= GAUGE_STALE_AFTER || (gauge->misses && isnan(gauge->last_time));
}
