/* All of the DEVS library. Link libtactus-sdk. */
#ifndef TACTUS_DEVS_H
#define TACTUS_DEVS_H

#include <tactus/devs_context.h>
#include <tactus/devs_draws.h>
#include <tactus/devs_federate.h>
#include <tactus/devs_measures.h>
#include <tactus/devs_model.h>
#include <tactus/devs_simulator.h>
#include <tactus/devs_split.h>
#include <tactus/devs_stock.h>
#include <tactus/devs_structure.h>
#include <tactus/results.h>

#endif
