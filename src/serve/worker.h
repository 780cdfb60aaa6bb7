/* A thread that answers queries: on one UDP socket, or on several TCP listeners. */
#pragma once

#include "answer/answer.h"
#include "serve/board.h"

#include <pthread.h>

struct worker {
	LIST_OF(int) sockets;
	struct board *board;
	double tcp_idle;
	pthread_t thread;
	bool started;
	atomic_bool stopping;
	int stop_event; /* becomes readable once `stopping` is set */
	struct responder responder;
};

/* Each runs until the worker is stopping. A signal wakes the first. */
void worker_serve_udp(struct worker *worker);
void worker_serve_tcp(struct worker *worker);
