#include "collect/transfers.h"

#include "base/handle.h"
#include "base/memory.h"

struct transfers {
	CURLM *multi;
	uv_timer_t timer;
	void (*finished)(CURL *easy, CURLcode code);
};

struct watched {
	uv_poll_t poll;
	curl_socket_t socket;
	struct transfers *transfers;
};

static void act(struct transfers *transfers, curl_socket_t socket, int events)
{
	int count;
	curl_multi_socket_action(transfers->multi, socket, events, &count);
	const CURLMsg *message;
	while ((message = curl_multi_info_read(transfers->multi, &count))) {
		CURL *easy = message->easy_handle;
		CURLcode code = message->data.result;
		transfers_remove(transfers, easy);
		transfers->finished(easy, code);
	}
}

static void on_ready(uv_poll_t *poll, int status, int events)
{
	const struct watched *watched = poll->data;
	act(watched->transfers, watched->socket,
	    (status < 0 ? CURL_CSELECT_ERR : 0) | (events & UV_READABLE ? CURL_CSELECT_IN : 0) |
	            (events & UV_WRITABLE ? CURL_CSELECT_OUT : 0));
}

static void on_timer(uv_timer_t *timer)
{
	act(timer->data, CURL_SOCKET_TIMEOUT, 0);
}

static int watch_socket(CURL *easy, curl_socket_t socket, int what, void *context, void *assigned)
{
	(void)easy;
	struct transfers *transfers = context;
	struct watched *watched = assigned;
	if (what == CURL_POLL_REMOVE) {
		if (watched)
			handle_close(&watched->poll, watched);
		return 0;
	}
	if (!watched) {
		watched = memory_new(1, sizeof *watched);
		*watched = (struct watched){
			.poll.data = watched, .socket = socket, .transfers = transfers};
		if (uv_poll_init_socket(transfers->timer.loop, &watched->poll, socket) != 0) {
			free(watched); /* the transfer will time out */
			return 0;
		}
		curl_multi_assign(transfers->multi, socket, watched);
	}
	uv_poll_start(&watched->poll,
	              (what & CURL_POLL_IN ? UV_READABLE : 0) |
	                      (what & CURL_POLL_OUT ? UV_WRITABLE : 0),
	              on_ready);
	return 0;
}

static int set_timer(CURLM *multi, long milliseconds, void *context)
{
	(void)multi;
	struct transfers *transfers = context;
	/* The loop's clock is coarse. Waking early would only make libcurl ask again. */
	if (milliseconds < 0)
		uv_timer_stop(&transfers->timer);
	else
		uv_timer_start(&transfers->timer, on_timer,
		               (uint64_t)milliseconds + (milliseconds > 0), 0);
	return 0;
}

struct transfers *transfers_new(uv_loop_t *loop, void (*finished)(CURL *easy, CURLcode code))
{
	curl_global_init(CURL_GLOBAL_DEFAULT);
	struct transfers *transfers = memory_new(1, sizeof *transfers);
	transfers->finished = finished;
	transfers->multi = memory_require(curl_multi_init());
	timer_prepare(&transfers->timer, loop, transfers);
	curl_multi_setopt(transfers->multi, CURLMOPT_SOCKETFUNCTION, watch_socket);
	curl_multi_setopt(transfers->multi, CURLMOPT_SOCKETDATA, transfers);
	curl_multi_setopt(transfers->multi, CURLMOPT_TIMERFUNCTION, set_timer);
	curl_multi_setopt(transfers->multi, CURLMOPT_TIMERDATA, transfers);
	return transfers;
}

void transfers_add(struct transfers *transfers, CURL *easy)
{
	curl_multi_add_handle(transfers->multi, easy);
}

void transfers_remove(struct transfers *transfers, CURL *easy)
{
	curl_multi_remove_handle(transfers->multi, easy);
}

void transfers_close(struct transfers *transfers)
{
	curl_multi_cleanup(transfers->multi);
	curl_global_cleanup();
	handle_close(&transfers->timer, transfers);
}
