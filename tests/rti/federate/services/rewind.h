#ifndef TESTS_FEDERATE_SERVICES_REWIND_H
#define TESTS_FEDERATE_SERVICES_REWIND_H

#include <tactus/tactus.h>

/* Saves the federation of `all`, which ends with null, lets the first do `change`, and restores. */
void do_and_rewind(tactus_federate *const *all, void (*change)(tactus_federate *first));

#endif
