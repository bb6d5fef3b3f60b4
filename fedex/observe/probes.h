/* Asks federates to measure their steps, and passes on what they send. */
#ifndef TAC_FEDEX_OBSERVE_PROBES_H
#define TAC_FEDEX_OBSERVE_PROBES_H

#include "core/member.h"

extern tac_fedex_service tac_fedex_probes_service;

#endif
