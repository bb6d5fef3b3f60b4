/* A manager that writes down what the RTI sends it, decoded by its data types. */
#ifndef TESTS_FEDERATE_SERVICES_MANAGER_H
#define TESTS_FEDERATE_SERVICES_MANAGER_H

#include "federate/fixture.h"

enum { DIARY_SIZE = 8192 };

extern tactus_federate *manager;
extern char diary[DIARY_SIZE];

void add_manager(void);
void add_manager_as(unsigned roles);
/* What the manager gets, once `subject` (if any) has read its link. */
const char *seen(tactus_federate *subject);
/* Null `names` means all attributes. */
tactus_object_class watch(const char *class_name, const char *const *names);
void refresh(tactus_object_class of);
void listen_to(const char *const *reports);
tactus_bytes encoded(uint8_t bytes[TACTUS_ENCODED_HANDLE_SIZE], uint64_t id);
/* `about` is a federate's id, or zero for none; `other` is one more parameter, or null. */
void ask_with(const char *request, uint32_t about, const char *other, tactus_bytes value);
const char *answer_to(const char *request, tactus_federate *subject);

#define HANDLE(id) encoded((uint8_t[TACTUS_ENCODED_HANDLE_SIZE]){0}, (id))

#endif
