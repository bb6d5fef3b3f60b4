/* What the manual's fragments of C take as given. */
#ifndef TESTS_PYTHON_MANUAL_H
#define TESTS_PYTHON_MANUAL_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tactus/devs.h>
#include <tactus/devs_federate.h>
#include <tactus/devs_measures.h>
#include <tactus/fmi.h>
#include <tactus/hybrid.h>
#include <tactus/results.h>
#include <tactus/tactus.h>
#include <tactus/verify.h>

extern tactus_federate *federate;
extern tactus_object_class aircraft;
extern tactus_object truck;
extern tactus_attribute position, spatial_attribute, marking_attribute, speed_attribute;
extern tactus_interaction_class token;
extern const tactus_attribute_value *received;
extern const tactus_parameter_value *values;
extern size_t count;
extern tactus_bytes bytes;

typedef struct camera {
    uint8_t pixels[64];
} camera;

struct world {
    double level;
};

typedef struct foreman {
    bool rush, has_spare;
} foreman;

extern tactus_devs_simulator *simulator;
extern tactus_devs_model *model, *line, *queue, *house;
extern tactus_devs_context *self;
extern const tactus_devs_message *inputs;
extern const tactus_devs_atomic press_kind;
extern double value;
extern int argc;
extern char **argv;
tactus_devs_model *make_queue(void *context);
tactus_devs_observer print_result;
tactus_hybrid_function lag_rate;

#endif
