#include "sim/regions/regions_oracle.h"

const char REGIONS_MODEL[] =
    "<objectModel><objects><objectClass name='Ship'>"
    "<attribute name='place' order='TimeStamp' dimensions='X Y Band'/>"
    "<attribute name='sound' order='TimeStamp' dimensions='X Y'/>"
    "<attribute name='name' order='Receive'/>"
    "<objectClass name='Tug'><attribute name='pull' order='Receive' dimensions='X Y Band'/>"
    "</objectClass></objectClass></objects><interactions>"
    "<interactionClass name='Ping' order='TimeStamp' dimensions='X Y'>"
    "<interactionClass name='Echo' order='Receive' dimensions='X Y Band'/></interactionClass>"
    "</interactions><dimensions><dimension name='X' upperBound='12' value='Excluded'/>"
    "<dimension name='Y' upperBound='12'/><dimension name='Band' upperBound='12' value='[2..6)'/>"
    "</dimensions></objectModel>";

enum { PLANE = BIT(X) | BIT(Y), ALL = PLANE | BIT(BAND), DEFAULT_BAND = 0x3c };

const unsigned OF_ATTRIBUTE[ATTRIBUTES] = {ALL, PLANE, 0, ALL};
const unsigned OF_INTERACTION[CLASSES] = {PLANE, ALL};

/* Some of a federate's regions, where these dimensions are available. */
typedef struct area {
    const chart *of;
    unsigned regions, available;
} area;

static unsigned realized(area side, int region, int dimension)
{
    unsigned values = side.of->values[region][dimension];
    return !values && dimension == BAND && side.available & BIT(BAND) ? DEFAULT_BAND : values;
}

static bool meet(area a, area b)
{
    for (int pair = 0; pair < REGIONS * REGIONS; pair++) {
        int first = pair / REGIONS, second = pair % REGIONS, shared = 0, met = 0;
        for (int d = 0; a.regions & BIT(first) && b.regions & BIT(second) && d < DIMENSIONS; d++) {
            shared += realized(a, first, d) && realized(b, second, d);
            met += (realized(a, first, d) & realized(b, second, d)) != 0;
        }
        if (shared && met == shared)
            return true;
    }
    return false;
}

bool is_updated_within(const chart *charts, const ship *it, int attribute, int asker,
                       unsigned regions)
{
    int owner = it->owners[attribute];
    if (owner == NOBODY || owner == asker || !regions)
        return false;
    area updated = {&charts[owner], it->regions[owner][attribute], OF_ATTRIBUTE[attribute]};
    return !updated.regions ||
           meet(updated, (area){&charts[asker], regions, OF_ATTRIBUTE[attribute]});
}

unsigned attributes_in_scope(const chart *charts, const ship *it, int sailor, int class_index)
{
    unsigned found = 0;
    for (int a = 0; class_index != UNKNOWN && a < ATTRIBUTES; a++)
        if (charts[sailor].plain[class_index] & BIT(a)
                ? it->owners[a] != NOBODY && it->owners[a] != sailor
                : is_updated_within(charts, it, a, sailor, charts[sailor].watched[class_index][a]))
            found |= BIT(a);
    return found;
}

int discovery_class(const chart *charts, const ship *it, int sailor)
{
    for (int at = it->class_index; at >= BASE; at--) {
        unsigned watched = 0;
        for (int a = 0; a < ATTRIBUTES; a++)
            watched |= charts[sailor].watched[at][a];
        if (charts[sailor].plain[at])
            return at;
        if (watched)
            return attributes_in_scope(charts, it, sailor, at) ? at : UNKNOWN;
    }
    return UNKNOWN;
}

int received_class(const chart *sender, const unsigned *regions, int class_index,
                   const chart *receiver)
{
    int at = class_index;
    while (at >= BASE && !receiver->hears[at] && !receiver->listened[at])
        at--;
    if (at == UNKNOWN || !regions)
        return at;
    bool reached = receiver->hears[at]
                       ? *regions != 0
                       : meet((area){sender, *regions, OF_INTERACTION[class_index]},
                              (area){receiver, receiver->listened[at], OF_INTERACTION[at]});
    return reached ? at : UNKNOWN;
}
