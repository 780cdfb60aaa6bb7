#include "sim/bench/download.h"

#include "base/memory.h"
#include "route/label.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* NOLINTNEXTLINE(readability-non-const-parameter): libcurl sets the type */
static size_t on_body(char *bytes, size_t size, size_t count, void *context)
{
	(void)bytes;
	((struct download *)context)->bytes += (double)(size * count);
	return size * count;
}

static enum cache_verdict read_verdict(CURL *easy)
{
	static const char *const names[] = {"X-Cache", "X-Cache-Status", "Cache-Status",
	                                    "CF-Cache-Status"};
	struct curl_header *header;
	for (size_t i = 0; i < COUNT_OF(names); i++)
		if (curl_easy_header(easy, names[i], 0, CURLH_HEADER, -1, &header) == CURLHE_OK)
			return strcasestr(header->value, "hit") ? CACHE_HIT : CACHE_MISS;
	if (curl_easy_header(easy, "Age", 0, CURLH_HEADER, -1, &header) == CURLHE_OK)
		return strtol(header->value, NULL, 10) > 0 ? CACHE_HIT : CACHE_MISS;
	return CACHE_UNSAID;
}

static void on_finished(CURL *easy, CURLcode code)
{
	char *context = NULL;
	long status = 0;
	char failure[32];
	curl_easy_getinfo(easy, CURLINFO_PRIVATE, &context);
	curl_easy_getinfo(easy, CURLINFO_RESPONSE_CODE, &status);
	snprintf(failure, sizeof failure, "HTTP status %ld", status);
	struct download *download = (void *)context;
	download->verdict = read_verdict(easy);
	curl_easy_cleanup(easy);
	curl_slist_free_all(download->headers);
	download->done(download, code != CURLE_OK ? curl_easy_strerror(code)
	                         : status >= 400  ? failure
	                                          : NULL);
}

struct transfers *downloads_open(uv_loop_t *loop)
{
	return transfers_new(loop, on_finished);
}

/* A logged path may hold any byte, but a request line may not. The caller frees the result. */
static char *write_url(const struct endpoint *server, const char *logged)
{
	const char *path = logged + url_split(logged).path;
	char *url =
		memory_new(sizeof "http:///" + sizeof(struct address_text) + 3 * strlen(path), 1);
	char *end = url + sprintf(url, "http://%s%s", endpoint_format(server).text,
	                          *path == '/' ? "" : "/");
	for (; *path; path++)
		end += sprintf(end,
		               (uint8_t)*path <= ' ' || (uint8_t)*path >= 0x7f ? "%%%02X" : "%c",
		               (uint8_t)*path);
	return url;
}

void download_start(struct download *download, struct transfers *transfers,
                    const struct endpoint *server, const char *host, const char *url,
                    double timeout)
{
	CURL *easy = memory_require(curl_easy_init());
	char *address = write_url(server, url);
	char *header = memory_format("Host: %s", host);
	download->headers = curl_slist_append(NULL, header);
	curl_easy_setopt(easy, CURLOPT_URL, address);
	free(header);
	free(address);
	curl_easy_setopt(easy, CURLOPT_HTTPHEADER, download->headers);
	curl_easy_setopt(easy, CURLOPT_USERAGENT, "waypost-bench");
	curl_easy_setopt(easy, CURLOPT_PROXY, "");
	curl_easy_setopt(easy, CURLOPT_PATH_AS_IS, 1L);
	curl_easy_setopt(easy, CURLOPT_NOSIGNAL, 1L);
	curl_easy_setopt(easy, CURLOPT_TIMEOUT_MS, lround(timeout * 1000));
	curl_easy_setopt(easy, CURLOPT_PRIVATE, download);
	curl_easy_setopt(easy, CURLOPT_WRITEFUNCTION, on_body);
	curl_easy_setopt(easy, CURLOPT_WRITEDATA, download);
	transfers_add(transfers, easy);
}
