#include "collect/health.h"

bool health_observe(struct health *health, const struct health_rules *rules, bool passed)
{
	unsigned needed = !health->settled ? 1 : passed ? rules->rise : rules->fall;
	health->settled = true;
	health->streak = passed == health->up ? 0 : health->streak + 1;
	if (health->streak < needed)
		return false;
	health->up = passed;
	health->streak = 0;
	return true;
}
