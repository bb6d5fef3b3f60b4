/* All of libtactus. */
#ifndef TACTUS_H
#define TACTUS_H

#include <tactus/advisories.h>
#include <tactus/control.h>
#include <tactus/declaration.h>
#include <tactus/directed.h>
#include <tactus/encoding.h>
#include <tactus/federate.h>
#include <tactus/federation.h>
#include <tactus/fom.h>
#include <tactus/helpers.h>
#include <tactus/limits.h>
#include <tactus/management.h>
#include <tactus/objects.h>
#include <tactus/ownership.h>
#include <tactus/regions.h>
#include <tactus/report.h>
#include <tactus/save.h>
#include <tactus/store.h>
#include <tactus/switches.h>
#include <tactus/tap.h>
#include <tactus/time_management.h>
#include <tactus/transport.h>
#include <tactus/value.h>

#endif
