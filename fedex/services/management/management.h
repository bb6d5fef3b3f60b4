/* The management object model: management.c has its objects, reports.c its requests, commands.c
 * what it does for a federate, and modules.c the FOM's files. The objects are instances with no
 * owner and the producer zero. They are made when a federate first subscribes to a class under
 * HLAmanager, and until then nothing here does any work. */
#ifndef TAC_FEDEX_SERVICES_MANAGEMENT_MANAGEMENT_H
#define TAC_FEDEX_SERVICES_MANAGEMENT_MANAGEMENT_H

#include "core/service.h"

extern tac_fedex_service tac_fedex_management_service, tac_fedex_modules_service;

typedef struct tac_management_events {
    /* A federate has had the MOM added to the model, which is given packed. */
    void (*declared)(tac_federation *federation, tactus_bytes model);
} tac_management_events;

/* An item of a service's `listens`. */
#define TAC_MANAGEMENT_EVENTS(...)                                                                 \
    {                                                                                              \
        &tac_fedex_management_service, &(const tac_management_events)                              \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

size_t tac_count_management_objects(const tac_federation *federation);

#endif
