/* What data distribution should do, by brute force. A range is a mask of its values, and a set of
 * attributes or regions a mask too, so nothing here is shared with the RTI's geometry.
 *
 *   dimensions    X, Y (both excluded when unspecified) and Band (by default [2..6))
 *   objects       Ship(place: X Y Band, sound: X Y, name: none), Ship.Tug(pull: X Y Band)
 *   interactions  Ping(X Y), Ping.Echo(X Y Band) */
#ifndef TESTS_SIM_REGIONS_ORACLE_H
#define TESTS_SIM_REGIONS_ORACLE_H

#include <stdbool.h>
#include <stdint.h>

enum { X, Y, BAND, DIMENSIONS, DIMENSION_SIZE = 12 };
enum { PLACE, SOUND, NAME, PULL, ATTRIBUTES };
enum { BASE, DERIVED, CLASSES, UNKNOWN = -1 }; /* Ship and Tug, or Ping and Echo */
enum { SAILORS = 4, REGIONS = 5, SHIPS = 8, NOBODY = -1 };

#define BIT(index) (1U << (index))

extern const char REGIONS_MODEL[];
/* Masks of dimensions. */
extern const unsigned OF_ATTRIBUTE[ATTRIBUTES], OF_INTERACTION[CLASSES];

/* One federate's committed regions and its subscriptions. */
typedef struct chart {
    unsigned values[REGIONS][DIMENSIONS]; /* zero in a dimension that the region lacks */
    unsigned plain[CLASSES];              /* attributes */
    unsigned watched[CLASSES][ATTRIBUTES];
    bool hears[CLASSES];
    unsigned listened[CLASSES];
} chart;

typedef struct ship {
    bool afloat;
    int class_index;
    int owners[ATTRIBUTES];
    unsigned regions[SAILORS][ATTRIBUTES]; /* they count for the attribute's owner only */
    int known_as[SAILORS];
} ship;

/* The attributes that are in scope for a federate that knows the ship at this class. */
unsigned attributes_in_scope(const chart *charts, const ship *it, int sailor, int class_index);

/* The class at which a federate that does not know the ship discovers it now, or UNKNOWN. */
int discovery_class(const chart *charts, const ship *it, int sailor);

/* Whether the attribute is updated in one of the asker's `regions`. */
bool is_updated_within(const chart *charts, const ship *it, int attribute, int asker,
                       unsigned regions);

/* The class at which an interaction is received, or UNKNOWN. Null `regions` is the default one. */
int received_class(const chart *sender, const unsigned *regions, int class_index,
                   const chart *receiver);

#endif
