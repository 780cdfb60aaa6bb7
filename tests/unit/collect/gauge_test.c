#include "collect/gauge.h"
#include "unit/suite.h"

#include <math.h>

static double count_to(struct gauge *gauge, double value, double now)
{
	gauge_observe(gauge, &(struct sample){.value = value, .counter = true}, now);
	return gauge->load;
}

TEST(gauge_of_a_counter_that_resets_has_no_spike_and_no_dip)
{
	struct gauge gauge;
	gauge_start(&gauge);
	assert_true(isinf(count_to(&gauge, 1e9, 10)));
	assert_near(count_to(&gauge, 1e9 + 100, 12), 50, 0);
	assert_near(count_to(&gauge, 3, 14), 50, 0);
	assert_near(count_to(&gauge, 63, 16), 30, 0);
}

TEST(gauge_goes_stale_after_three_misses_in_a_row)
{
	struct gauge gauge;
	gauge_start(&gauge);
	for (int round = 0; round < 2; round++) {
		gauge_observe(&gauge, &(struct sample){.value = 7}, round);
		gauge_miss(&gauge);
		gauge_miss(&gauge);
		assert_false(gauge_is_stale(&gauge));
		assert_near(gauge.load, 7, 0);
	}
	gauge_miss(&gauge);
	assert_true(gauge_is_stale(&gauge) && isinf(gauge.load));
}

SUITE(CASE(gauge_of_a_counter_that_resets_has_no_spike_and_no_dip),
      CASE(gauge_goes_stale_after_three_misses_in_a_row))
