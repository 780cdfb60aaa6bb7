/* The hash behind every mapping of names to surrogates. Changing it empties operators' caches. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* XXH3, 64 bits, seed 0. */
uint64_t hash_bytes(const void *bytes, size_t size);

/* The hash of a text with its ASCII letters in lower case. */
uint64_t hash_folded(const char *text);

/* The step and the output function of SplitMix64. */
#define HASH_STEP UINT64_C(0x9e3779b97f4a7c15)

static inline uint64_t hash_mix(uint64_t value)
{
	value = (value ^ value >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
	value = (value ^ value >> 27) * UINT64_C(0x94d049bb133111eb);
	return value ^ value >> 31;
}
