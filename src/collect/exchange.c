#include "collect/exchange.h"

#include <errno.h>

enum outcome_kind outcome_of_error(int number)
{
	bool ours = number == EMFILE || number == ENFILE || number == ENOBUFS || number == ENOMEM;
	return ours ? OUTCOME_NOT_TRIED : OUTCOME_FAILURE;
}
