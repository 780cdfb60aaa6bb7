#include "sim/sweep.h"

#include "base/text.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

/* Apart, because each run writes its own all the time. */
struct slot {
	json_t *result;
	_Atomic float progress;
	char apart[128];
};

struct shift {
	const struct sweep *sweep;
	const struct inputs *inputs;
	struct slot *slots;
	atomic_size_t taken, finished;
};

void sweep_add(struct sweep *sweep, size_t parameter, const char *list)
{
	for (char *rest = arena_text(&sweep->arena, list); rest;) {
		const char *value = text_trim(strsep(&rest, ","));
		size_t at = 0;
		while (at < sweep->values[parameter].count &&
		       strcasecmp(sweep->values[parameter].items[at], value) != 0)
			at++;
		if (at == sweep->values[parameter].count)
			*LIST_APPEND(sweep->values[parameter]) = value;
	}
}

void sweep_texts(const struct sweep *sweep, size_t run, const char *texts[PARAMETERS_MOST])
{
	for (size_t i = 0; i < PARAMETERS_MOST; i++) {
		size_t count = sweep->values[i].count;
		texts[i] = count ? sweep->values[i].items[run % count] : NULL;
		run /= MAX_OF(count, 1);
	}
}

bool sweep_expand(struct sweep *sweep, struct error *error)
{
	size_t count = 1;
	for (size_t i = 0; i < PARAMETERS_MOST; i++) {
		count *= MAX_OF(sweep->values[i].count, 1);
		if (count > SWEEP_MOST_RUNS)
			return error_set(error, "the lists make more than %d runs",
			                 SWEEP_MOST_RUNS);
	}
	for (size_t run = 0; run < count; run++) {
		const char *texts[PARAMETERS_MOST];
		sweep_texts(sweep, run, texts);
		if (!settings_make(LIST_APPEND(sweep->runs), sweep->experiment, sweep->route, texts,
		                   &sweep->arena, error))
			return false;
	}
	return true;
}

static void *work(void *context)
{
	struct shift *shift = context;
	for (size_t run; (run = shift->taken++) < shift->sweep->runs.count; shift->finished++)
		shift->slots[run].result = experiment_run(
			&shift->sweep->runs.items[run], shift->inputs, &shift->slots[run].progress);
	return NULL;
}

static void watch(const struct shift *shift, void (*show)(double done))
{
	size_t count = shift->sweep->runs.count;
	while (shift->finished < count) {
		double done = 0;
		for (size_t run = 0; run < count; run++)
			done += shift->slots[run].progress;
		show(done / (double)count);
		nanosleep(&(struct timespec){.tv_nsec = 100000000}, NULL);
	}
}

json_t *sweep_run(const struct sweep *sweep, const struct inputs *inputs, unsigned jobs,
                  void (*show)(double done))
{
	struct shift shift = {sweep, inputs,
	                      .slots = memory_new(sweep->runs.count, sizeof(struct slot))};
	pthread_t *threads = memory_new(jobs, sizeof *threads);
	size_t started = 0;
	json_object_seed(0); /* before threads can race to */
	while (started < MIN_OF(jobs, sweep->runs.count) &&
	       pthread_create(&threads[started], NULL, work, &shift) == 0)
		started++;
	if (!started)
		work(&shift);
	if (show)
		watch(&shift, show);
	while (started > 0)
		pthread_join(threads[--started], NULL);
	json_t *results = json_array();
	for (size_t run = 0; run < sweep->runs.count; run++)
		json_array_append_new(results, shift.slots[run].result);
	free(threads);
	free(shift.slots);
	return results;
}

void sweep_free(struct sweep *sweep)
{
	for (size_t i = 0; i < PARAMETERS_MOST; i++)
		free(sweep->values[i].items);
	free(sweep->runs.items);
	arena_free(&sweep->arena);
}
