/* The federate fixture, with a save folder and federates that take part in saves. */
#ifndef TESTS_SAVE_SUPPORT_H
#define TESTS_SAVE_SUPPORT_H

#include "federate/core/io.h"
#include "federate/core/member.h"
#include "fedex/server/assembly.h"
#include "fedex/server/sqlite.h"
#include "support/memory_saves.h"

/* Last, since the parameters of the headers above would shadow its globals. */
#include "federate/fixture.h"

/* The saves are in the folder "saves" of a scratch folder. */
#define SAVE_SUITE(name)                                                                           \
    TestSuite(name, .init = open_save_storage, .fini = close_save_storage, .timeout = 60)
void open_save_storage(void);
void close_save_storage(void);

/* Gives a joined federate the callbacks of save and restore, which answer nothing themselves. */
tactus_federate *taking_part(tactus_federate *federate);

/* Those callbacks since the last look, after evoking all that can come. The federate's others are
 * left for `written`. */
const char *told(tactus_federate *federate);

/* Begins and completes. */
void hand_over(tactus_federate *federate, const char *state);

#define ALL(...) ((tactus_federate *const[]){__VA_ARGS__, NULL})

/* Sees a whole save or restore through. Each federate's state is its name. */
void save_all(const char *save, tactus_federate *const *federates);
void restore_all(const char *save, tactus_federate *const *federates);

/* Lets the federates take the steps that need no answer, and gives what the first is told. */
const char *outcome(tactus_federate *const *federates);

#endif
