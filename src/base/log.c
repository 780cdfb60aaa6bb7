#include "base/log.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>

void log_write(enum log_level level, const char *format, ...)
{
	static const char *const levels[] = {"info", "warning", "error"};
	char message[2048];
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(message, sizeof message, format, arguments);
	va_end(arguments);
	text_make_plain(message);

	char stamp[32];
	struct tm parts;
	time_t now = time(NULL);
	strftime(stamp, sizeof stamp, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &parts));
	fprintf(stderr, "%s %s: %s\n", stamp, levels[level], message);
}
