#include "collect/health.h"
#include "unit/suite.h"

/* Results are + and -; the states after each are U and D. */
static void check_run(struct health health, const char *results, const char *states)
{
	for (; *results; results++, states++) {
		bool was = health.up;
		bool changed = health_observe(&health, &(struct health_rules){.rise = 2, .fall = 3},
		                              *results == '+');
		assert_int_equal(health.up ? 'U' : 'D', *states);
		assert_int_equal(changed, was != health.up);
	}
}

TEST(health_follows_the_first_result_and_then_only_runs)
{
	check_run((struct health){0}, "+--+---+-++", "UUUUUUDDDDU");
	check_run((struct health){0}, "-+-+-++", "DDDDDDU");
}

TEST(health_resumed_falls_at_once_but_rises_as_usual)
{
	check_run(health_resume(true), "-++", "DDU");
	check_run(health_resume(true), "+---", "UUUD");
	check_run(health_resume(false), "++", "DU");
}

SUITE(CASE(health_follows_the_first_result_and_then_only_runs),
      CASE(health_resumed_falls_at_once_but_rises_as_usual))
