#include "base/random.h"
#include "sim/model/agenda.h"
#include "unit/suite.h"

#include <math.h>

/* Delays run from microseconds to hours, and so reach the current stretch, the wheel and beyond. */
TEST(agenda_gives_every_flight_back_in_order_and_on_time)
{
	struct agenda *agenda = agenda_new();
	struct random random = {4};
	struct flight flight;
	double last = 0;
	int64_t owed = 0;
	double now = 0;
	for (uint32_t round = 1; round <= 100000; round++) {
		for (uint32_t count = random_below(&random, 4); count > 0; count--, owed += round)
			agenda_add(agenda,
			           &(struct flight){now + pow(10, 10 * random_unit(&random) - 6),
			                            .object = round});
		double before = now;
		now += round == 100000 ? 1e9
		                       : pow(10, (round % 1000 ? 4 : 9) * random_unit(&random) - 6);
		for (; agenda_take(agenda, now, &flight); last = flight.time) {
			assert_true(flight.time >= last && flight.time > before &&
			            flight.time <= now);
			owed -= flight.object;
		}
	}
	assert_int_equal(owed, 0);
	agenda_free(agenda);
}

SUITE(CASE(agenda_gives_every_flight_back_in_order_and_on_time))
