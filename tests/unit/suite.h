/* What every unit test includes. Each file ends with SUITE(), which lists its tests. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

void suite_add(const struct CMUnitTest *tests, size_t count);

#define TEST(name) static void name(__attribute__((unused)) void **state)
#define CASE(name) cmocka_unit_test(name)

#define SUITE(...)                                                      \
	__attribute__((constructor)) static void add_tests(void)        \
	{                                                               \
		static const struct CMUnitTest tests[] = {__VA_ARGS__}; \
		suite_add(tests, sizeof tests / sizeof *tests);         \
	}

#define assert_near(value, wanted, tolerance) \
	check_near(value, wanted, tolerance, __FILE__, __LINE__)
void check_near(double value, double wanted, double tolerance, const char *file, int line);

/* Writes a file that goes when the program ends, and returns its path. */
const char *scratch_file(const char *name, const void *bytes, size_t size);
const char *scratch_text(const char *name, const char *text);
