#include "sim/figures.h"

#include <math.h>
#include <stdlib.h>

void figures_put(json_t *object, const char *key, double number)
{
	json_object_set_new(object, key, json_figure(number));
}

void figures_append(json_t *object, const char *key, double number)
{
	char text[32];
	snprintf(text, sizeof text, "%.4g", number);
	if (!json_object_get(object, key))
		json_object_set_new(object, key, json_array());
	json_array_append_new(json_object_get(object, key), json_figure(strtod(text, NULL)));
}

void figures_add_latency(json_t *result, const struct tally *tally)
{
	double mean = tally->latency_sum / tally->finished;
	figures_put(result, "latency_mean", mean);
	figures_put(result, "latency_median", tally_quantile(tally, 0.5));
	figures_put(result, "latency_p90", tally_quantile(tally, 0.9));
	figures_put(result, "latency_p99", tally_quantile(tally, 0.99));
	figures_put(result, "latency_deviation",
	            sqrt(fabs(tally->latency_squares / tally->finished - mean * mean)));
}

void figures_add_tally(json_t *result, const struct tally *tally, double seconds)
{
	double origin_bytes = tally->served > 0 ? tally->origin_bytes : NAN;
	figures_put(result, "seconds", seconds);
	figures_put(result, "hit_ratio", tally->hits / tally->served);
	figures_put(result, "byte_hit_ratio", tally->hit_bytes / tally->served_bytes);
	figures_put(result, "origin_bytes", origin_bytes);
	figures_put(result, "origin_rate", origin_bytes / seconds);
	figures_add_latency(result, tally);
	json_t *distribution = json_object();
	for (int step = 1; step <= 1000; step += step < 10 || step >= 990 ? 3 : 10) {
		figures_append(distribution, "share", step / 1000.0);
		figures_append(distribution, "latency", tally_quantile(tally, step / 1000.0));
	}
	json_object_set_new(result, "latency_distribution", distribution);
}
