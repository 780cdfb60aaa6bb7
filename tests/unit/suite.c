/* Runs every unit test, or those whose names match the pattern given. */
#include "unit/suite.h"

#include "base/arena.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static LIST_OF(struct CMUnitTest) all;
static LIST_OF(char *) scratch_paths;
static char scratch_folder[] = "scratch-XXXXXX";

void suite_add(const struct CMUnitTest *tests, size_t count)
{
	for (size_t i = 0; i < count; i++)
		*LIST_APPEND(all) = tests[i];
}

void check_near(double value, double wanted, double tolerance, const char *file, int line)
{
	if (fabs(value - wanted) <= tolerance)
		return;
	print_error("%g is not within %g of %g\n", value, tolerance, wanted);
	_fail(file, line);
}

const char *scratch_file(const char *name, const void *bytes, size_t size)
{
	char *path = memory_format("%s/%s", scratch_folder, name);
	*LIST_APPEND(scratch_paths) = path;
	FILE *file = memory_require(fopen(path, "w"));
	assert_int_equal(fwrite(bytes, 1, size, file), size);
	assert_int_equal(fclose(file), 0);
	return path;
}

const char *scratch_text(const char *name, const char *text)
{
	return scratch_file(name, text, strlen(text));
}

int main(int count, char **words)
{
	if (!mkdtemp(scratch_folder))
		return EXIT_FAILURE;
	if (count > 1)
		cmocka_set_test_filter(words[1]);
	int failed = _cmocka_run_group_tests("waypost", all.items, all.count, NULL, NULL);
	for (size_t i = 0; i < scratch_paths.count; i++) {
		unlink(scratch_paths.items[i]);
		free(scratch_paths.items[i]);
	}
	rmdir(scratch_folder);
	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
