#include "serve/router.h"

#include "base/clock.h"
#include "base/handle.h"
#include "serve/journal.h"

#include <malloc.h>

/* New loads are gathered for this long. A change of state goes out at once. */
#define PUBLISH_SECONDS 0.05

static void publish(struct router *router)
{
	board_post(&router->board, edition_snapshot(router->current, &router->drains));
}

static void on_history_timer(uv_timer_t *timer)
{
	struct router *router = timer->data;
	journal_history(router->store, router->current);
	journal_learning(router->store, router->current);
	timer_set(timer, on_history_timer, router->current->policy->server.history.every);
}

static void on_tick_timer(uv_timer_t *timer)
{
	struct router *router = timer->data;
	double now = clock_steady();
	edition_tick(router->current, router->board.snapshot, now - router->ticked);
	router->ticked = now;
	timer_set(timer, on_tick_timer, LEARNING_TICK_SECONDS);
}

static void promote(struct router *router)
{
	struct edition *old = router->current;
	router->current = router->next;
	router->next = NULL;
	struct snapshot *first = edition_snapshot(router->current, &router->drains);
	edition_tick(router->current, first, 0);
	board_post(&router->board, first);
	router->ticked = clock_steady();
	timer_set(&router->tick_timer, on_tick_timer, LEARNING_TICK_SECONDS);
	journal_health(router->store, router->current);
	if (!old ||
	    old->policy->server.history.every != router->current->policy->server.history.every)
		timer_set(&router->history_timer, on_history_timer,
		          router->current->policy->server.history.every);
	edition_free(old);
	malloc_trim(0);
	router->installed(router->context);
}

static void on_publish_timer(uv_timer_t *timer)
{
	struct router *router = timer->data;
	if (router->next && fleet_is_ready(router->next->fleet))
		promote(router);
	else if (router->current)
		publish(router);
}

static void publish_soon(struct router *router)
{
	timer_set(&router->publish_timer, on_publish_timer, 0);
}

static void on_heard(void *context, const struct monitor *monitor, const char *before)
{
	struct router *router = context;
	if (before)
		journal_change(router->store, monitor, before);
	if (before || (router->next && fleet_is_ready(router->next->fleet)))
		publish_soon(router);
	else if (monitor->kind == MONITOR_LOAD &&
	         !uv_is_active((uv_handle_t *)&router->publish_timer))
		timer_set(&router->publish_timer, on_publish_timer, PUBLISH_SECONDS);
}

static void on_saved(void *context, const struct rows *saved)
{
	struct router *router = context;
	if (router->current) {
		journal_all_drains(router->store, &router->drains);
		journal_health(router->store, router->current);
	}
	journal_restore(saved, &router->drains, router->current ? NULL : router->next);
	publish_soon(router);
}

void router_install(struct router *router, struct policy *policy)
{
	router->next = edition_new(policy, router->current);
	router->next->fleet = fleet_new(policy, router->current ? router->current->fleet : NULL,
	                                &router->prober, &router->observer);
	publish_soon(router);
}

bool router_open(struct router *router, uv_loop_t *loop, struct policy *policy,
                 void (*installed)(void *context), void *context, struct error *error)
{
	*router = (struct router){.observer = {on_heard, router},
	                          .started = clock_steady(),
	                          .installed = installed,
	                          .context = context};
	timer_prepare(&router->publish_timer, loop, router);
	timer_prepare(&router->history_timer, loop, router);
	timer_prepare(&router->tick_timer, loop, router);
	prober_open(&router->prober, loop);
	router_install(router, policy);
	if (!crew_open(&router->crew, &policy->server, &router->board, error))
		return false;
	router->store = store_open(loop, policy->server.state, on_saved, router, error);
	return router->store;
}

const struct snapshot *router_snapshot(struct router *router)
{
	publish(router);
	return router->board.snapshot;
}

void router_drain(struct router *router, const char *name, bool active, const char *reason)
{
	drains_set(&router->drains, name, active, reason, clock_wall());
	journal_drain(router->store, name, drains_find(&router->drains, name));
	publish(router);
}

void router_close(struct router *router)
{
	crew_close(&router->crew);
	board_post(&router->board, NULL);
	if (router->current)
		journal_learning(router->store, router->current);
	if (router->store)
		store_close(router->store);
	edition_free(router->current);
	edition_free(router->next);
	prober_close(&router->prober);
	drains_free(&router->drains);
	handle_close(&router->publish_timer, NULL);
	handle_close(&router->history_timer, NULL);
	handle_close(&router->tick_timer, NULL);
}
