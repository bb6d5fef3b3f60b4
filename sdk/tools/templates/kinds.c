#include "tools/templates/kinds.h"

#include <stddef.h>

static const char check_h[] = {
#include "check.h.h"
};
static const char vehicle_c[] = {
#include "vehicle.c.h"
};
static const char observer_c[] = {
#include "observer.c.h"
};
static const char road_xml[] = {
#include "road.xml.h"
};
static const char stepped_yaml[] = {
#include "stepped.yaml.h"
};
static const char customer_c[] = {
#include "customer.c.h"
};
static const char shop_c[] = {
#include "shop.c.h"
};
static const char orders_xml[] = {
#include "orders.xml.h"
};
static const char event_yaml[] = {
#include "event.yaml.h"
};
static const char workshop_c[] = {
#include "workshop.c.h"
};
static const char devs_yaml[] = {
#include "devs.yaml.h"
};
static const char kettle_c[] = {
#include "kettle.c.h"
};
static const char hybrid_yaml[] = {
#include "hybrid.yaml.h"
};
static const char vehicle_py[] = {
#include "vehicle.py.h"
};
static const char observer_py[] = {
#include "observer.py.h"
};
static const char python_yaml[] = {
#include "python.yaml.h"
};
static const char workshop_py[] = {
#include "workshop.py.h"
};
static const char python_devs_yaml[] = {
#include "python-devs.yaml.h"
};

const tool_project_kind tool_project_kinds[] = {
    {"stepped",
     "tactus",
     {{"federation.yaml", stepped_yaml},
      {"road.xml", road_xml},
      {"vehicle.c", vehicle_c},
      {"observer.c", observer_c},
      {"check.h", check_h}}},
    {"event",
     "tactus",
     {{"federation.yaml", event_yaml},
      {"orders.xml", orders_xml},
      {"customer.c", customer_c},
      {"shop.c", shop_c},
      {"check.h", check_h}}},
    {"devs", "tactus-sdk", {{"federation.yaml", devs_yaml}, {"workshop.c", workshop_c}}},
    {"hybrid", "tactus-sdk", {{"federation.yaml", hybrid_yaml}, {"kettle.c", kettle_c}}},
    {"python",
     NULL,
     {{"federation.yaml", python_yaml},
      {"road.xml", road_xml},
      {"vehicle.py", vehicle_py},
      {"observer.py", observer_py}}},
    {"python-devs", NULL, {{"federation.yaml", python_devs_yaml}, {"workshop.py", workshop_py}}},
    {NULL},
};
