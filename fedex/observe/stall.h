/* The observer that finds stalls and deadlocks. Nothing there affects a run. */
#ifndef TAC_FEDEX_OBSERVE_STALL_H
#define TAC_FEDEX_OBSERVE_STALL_H

#include "core/service.h"

extern tac_fedex_service tac_fedex_stall_service;

#endif
