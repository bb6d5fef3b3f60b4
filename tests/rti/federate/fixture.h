/* A world with federates that write their callbacks down, and the model that they share:
 *
 *   objects       Vehicle(position, label), Vehicle.Car(wheels), Tree(height)
 *   interactions  Event(text), Event.Blast(power), Chat(words)
 *
 * `label` and Chat prefer receive order, and all else timestamp order. */
#ifndef TESTS_FEDERATE_FIXTURE_H
#define TESTS_FEDERATE_FIXTURE_H

#include "support/world.h"

#include <criterion/criterion.h>

#define SUITE(name) TestSuite(name, .init = open_world, .fini = close_world, .timeout = 60)
void open_world(void);
void close_world(void);

extern world *the_world;
extern tactus_fom *the_model;
extern tactus_object_class vehicle, car, tree;
extern tactus_attribute position, label, wheels, height, privilege;
extern tactus_interaction_class event, blast, chat;
extern tactus_parameter text, power, words;

/* Whether the federates that are made from now on are told to save and to restore. */
extern bool hears_of_saves;
/* If set, it runs at the end of every callback, with the line that was written. */
extern void (*after_callback)(tactus_federate *federate, const char *line);

#define AT(time) tactus_float64(time)
#define UNTIMED tactus_no_time()
#define NO_TAG ((tactus_bytes){0})
#define OPTIONS(type, ...) (&(type){.size = sizeof(type), __VA_ARGS__})
#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* The fixture frees the federates of the next three. */
tactus_federate *unconnected(void);
tactus_federate *connected(void);

enum {
    PUBLISHES = 1,  /* every class */
    SUBSCRIBES = 2, /* to Vehicle, Event and Chat */
    REGULATES = 4,  /* with a lookahead of 1 */
    INSTANT = 8,    /* regulates with a lookahead of 0 */
    CONSTRAINED = 16,
    STANDARD = 32, /* has that option */
    SENDER = PUBLISHES | REGULATES,
    RECEIVER = SUBSCRIBES | CONSTRAINED
};

/* Joins the default federation, which is created if need be, and takes up the roles. */
tactus_federate *joined(const char *name, unsigned roles);
/* Creates the default federation with the model and these options. */
void create(tactus_federation_options options);
/* A model from the text of a .fed file. The fixture frees it. */
tactus_fom *model_of(const char *source, const char *file);

world_link *link_of(tactus_federate *federate);
tactus_federate_handle handle_of(tactus_federate *federate);
void free_early(tactus_federate *federate);

tactus_status send_event(tactus_federate *federate, const char *value, tactus_time time);
tactus_status send_chat(tactus_federate *federate, const char *value, tactus_time time);
tactus_status update(tactus_federate *federate, tactus_object object, tactus_attribute attribute,
                     const char *value, tactus_time time);
tactus_object named_object(tactus_federate *federate, tactus_object_class of, const char *name);
/* Sends what the federate holds back for its next request. */
void flush(tactus_federate *federate);

/* The callbacks since the last look, joined by "; ". A message reads "a:Event(text=x)@5 TSO #tag",
 * with " to NAME" before the time if it is directed, where TSO>RO is one that was sent in timestamp
 * order and received in receive order. */
const char *written(tactus_federate *federate);
/* The same after evoking all that can come. An evoke's EndOfRun or ConnectionLost is in it too. */
const char *heard(tactus_federate *federate);
/* The result of a query of a time, as text that lasts until the next. */
const char *queried(tactus_federate *federate,
                    tactus_status (*query)(tactus_federate *federate, tactus_time *time));

tactus_log_function ignore_line;

void check_status(int line, tactus_status status, tactus_status expected,
                  const tactus_federate *federate, const char *const *parts);
void check_text(int line, const char *given, const char *expected);
void check_has(int line, const char *given, const char *part);
void check(int line, bool holds, const char *condition);

#define OK(call) check_status(__LINE__, (call), TACTUS_OK, NULL, NULL)
#define GIVES(status, call) check_status(__LINE__, (call), TACTUS_##status, NULL, NULL)
/* The federate's message must hold each of the texts. */
#define FAILS(federate, status, call, ...)                                                         \
    check_status(__LINE__, (call), TACTUS_##status, (federate), NAMES(__VA_ARGS__))
#define IS(given, expected) check_text(__LINE__, (given), (expected))
#define HAS(given, part) check_has(__LINE__, (given), (part))
#define HEARS(federate, expected) IS(heard(federate), expected)
#define CHECK(condition) check(__LINE__, (condition), #condition)

#endif
