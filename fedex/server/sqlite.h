/* The model store and the saves, in SQLite. */
#ifndef TAC_FEDEX_SERVER_SQLITE_H
#define TAC_FEDEX_SERVER_SQLITE_H

#include "services/save/storage.h"
#include "services/store/database.h"

/* A store in an SQLite file, which is made if need be; in memory if `path` is null. Fails with
 * CouldNotOpenFile, and leaves alone a file that is not a store of this version. */
tactus_status tac_sqlite_store_open(const char *path, tac_store **store, tac_error *error);
/* Null is ignored. */
void tac_sqlite_store_close(tac_store *store);

/* SQLite files in a folder, which is made if need be, and cleared of the drafts that killed
 * processes have left. Fails with CouldNotOpenFile. */
tactus_status tac_sqlite_save_storage_open(const char *folder, tac_save_storage **storage,
                                           tac_error *error);
/* Null is ignored. */
void tac_sqlite_save_storage_close(tac_save_storage *storage);

#endif
