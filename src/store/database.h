/* Opening the state database without ever harming one that is not sound, not ours, or newer. */
#pragma once

#include "base/report.h"

#include <sqlite3.h>

/* Made by the build from db/, in order, and ended by NULL. */
extern const char *const database_migrations[];

struct database {
	sqlite3 *connection; /* NULL while closed */
	bool verified;       /* found sound, and so fit to be written */
	bool newer;          /* the last open failed because a later release wrote it */
};

/* Opens or makes it, and migrates it if it is older. A current one is only read. */
bool database_open(struct database *database, const char *path, struct error *error);

/* Before the first write: checks every page, which takes a while in a large file. */
bool database_verify(struct database *database, struct error *error);

bool database_execute(struct database *database, const char *sql, struct error *error);

/* Describes SQLite's last error, and returns false. */
bool database_fail(const struct database *database, struct error *error);

void database_close(struct database *database);
