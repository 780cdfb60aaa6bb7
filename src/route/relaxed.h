/* Reading and writing estimates that threads share without a lock. A lost update is only noise. */
#pragma once

#include <stdatomic.h>

#define PEEK(variable) atomic_load_explicit(&(variable), memory_order_relaxed)
#define POKE(variable, value) atomic_store_explicit(&(variable), value, memory_order_relaxed)
