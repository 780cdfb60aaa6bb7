/* libcurl's transfers, driven by a libuv loop. */
#pragma once

#include <curl/curl.h>
#include <uv.h>

struct transfers;

/* `finished` gets each transfer that ends, already removed. */
struct transfers *transfers_new(uv_loop_t *loop, void (*finished)(CURL *easy, CURLcode code));

void transfers_add(struct transfers *transfers, CURL *easy);
void transfers_remove(struct transfers *transfers, CURL *easy);

/* None may be running. It is freed as the loop goes on. */
void transfers_close(struct transfers *transfers);
