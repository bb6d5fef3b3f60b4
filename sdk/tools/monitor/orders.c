#include "tools/monitor/orders.h"

#include "base/memory.h"
#include "support/speed.h"

static tactus_status give_pause(tactus_federate *client, const char *federation, const char *none)
{
    (void)none;
    return tactus_pause_federation(client, federation);
}

static tactus_status give_resume(tactus_federate *client, const char *federation, const char *none)
{
    (void)none;
    return tactus_resume_federation(client, federation);
}

static tactus_status give_speed(tactus_federate *client, const char *federation, const char *text)
{
    double speed = 0;
    (void)tac_parse_speed(text, &speed);
    return tactus_set_federation_speed(client, federation, speed);
}

static tactus_status give_destroy(tactus_federate *client, const char *federation, const char *none)
{
    (void)none;
    return tactus_destroy_federation(client, federation);
}

static const tool_order ORDERS[] = {
    {"pause", NULL, "paused", give_pause},
    {"resume", NULL, "resumed", give_resume},
    {"speed", "X", "the speed is now", give_speed},
    {"save", "LABEL", "saved as", tactus_save_federation},
    {"remove", "FEDERATE", "removed", tactus_remove_federate},
    {"destroy", NULL, "destroyed", give_destroy},
};

const tool_order *tool_find_order(const char *name)
{
    for (size_t i = 0; name && i < TAC_COUNT(ORDERS); i++)
        if (strcmp(ORDERS[i].name, name) == 0)
            return &ORDERS[i];
    return NULL;
}

bool tool_check_order(const tool_order *order, const char *argument, tac_error *error)
{
    if (!order->argument)
        return !argument || TAC_FAIL(error, false, "%s takes no argument", order->name);
    if (!argument || !*argument)
        return TAC_FAIL(error, false, "%s needs its %s", order->name, order->argument);
    return order->give != give_speed || tac_parse_speed(argument, &(double){0}) ||
           TAC_FAIL(error, false, "the speed " TAC_SPEED_RULE, argument);
}
