#include "base/textfile.h"
#include "unit/suite.h"

#include <stdlib.h>
#include <string.h>

#define BYTES(text)                    \
	{                              \
		text, sizeof(text) - 1 \
	}

TEST(textfile_reads_each_way_of_saving_alike)
{
	static const struct {
		const char *bytes;
		size_t size;
	} files[] = {
		BYTES("x\n\xc3\xa9"),
		BYTES("\xef\xbb\xbfx\r\n\xc3\xa9"),
		BYTES("x\r\xc3\xa9"),
		BYTES("\xff\xfex\0\r\0\n\0\xe9\0"),
		BYTES("\xfe\xff\0x\0\n\0\xe9"),
		BYTES("x\0\n\0\xe9\0"),
		BYTES("\xff\xfe\0\0x\0\0\0\n\0\0\0\xe9\0\0\0"),
	};
	for (size_t i = 0; i < COUNT_OF(files); i++) {
		struct error error;
		char *text = textfile_read(scratch_file("text", files[i].bytes, files[i].size), 100,
		                           &error);
		assert_non_null(text);
		assert_string_equal(text, "x\n\xc3\xa9");
		free(text);
	}
}

TEST(textfile_refuses_what_is_too_large_or_not_text)
{
	struct error error;
	assert_null(textfile_read(scratch_text("text", "12345"), 4, &error));
	assert_non_null(strstr(error.text, "limit"));
	assert_null(textfile_read(scratch_file("text", "one\ntwo\0", 8), 100, &error));
	assert_non_null(strstr(error.text, "line 2"));
}

SUITE(CASE(textfile_reads_each_way_of_saving_alike),
      CASE(textfile_refuses_what_is_too_large_or_not_text))
