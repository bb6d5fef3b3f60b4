/* The service groups that have state, take frames or wait for events. Each defines
 * tac_NAME_service, and is told of events in this order. */
#ifndef TAC_FEDERATE_SERVICES_LIST_H
#define TAC_FEDERATE_SERVICES_LIST_H

#include "federate/core/service.h"

/* clang-format off */
#define TAC_SERVICES(X) \
    X(FEDERATION, federation) \
    X(SYNCHRONIZATION, synchronization) \
    X(OBJECTS, objects) \
    X(OWNERSHIP, ownership) \
    X(TRANSPORT, transport) \
    X(DEFAULT_TYPES, default_types) \
    X(DIRECTED, directed) \
    X(UPDATE_RATES, update_rates) \
    X(ADVISORIES, advisories) \
    X(TIME, time) \
    X(PACE, pace) \
    X(RETRACTION, retraction) \
    X(REGIONS, regions) \
    X(SWITCHES, switches) \
    X(MANAGEMENT, management) \
    X(COMMANDS, commands) \
    X(INVOCATIONS, invocations) \
    X(SAVE, save) \
    X(STORE, store) \
    X(TAP, tap)

#define TAC_SERVICE_SLOT(constant, name) TAC_##constant##_SLOT,
enum { TAC_SERVICES(TAC_SERVICE_SLOT) TAC_SERVICE_COUNT };

#define TAC_DECLARE_SERVICE(constant, name) extern const tac_service tac_##name##_service;
TAC_SERVICES(TAC_DECLARE_SERVICE)
/* clang-format on */

#endif
