/* The hierarchical engine: a simulator for each atomic model, composed ones included, and a
 * coordinator for each coupled model. They talk only to their parents and children, and the
 * messages are counted. */
#ifndef TAC_DEVS_HIERARCHY_H
#define TAC_DEVS_HIERARCHY_H

#include "devs/engine/simulator.h"

/* Makes the processors and their parts, sets every model's `place`, and taps the outputs at which
 * values leave a processor. The outermost model is not a composed one. */
tac_hierarchy *tac_hierarchy_new(tactus_devs_simulator *simulator);
void tac_hierarchy_free(tac_hierarchy *hierarchy);

/* Enters a started part's first internal transition; then, after the last, works out the rest. */
void tac_hierarchy_schedule(tac_hierarchy *hierarchy, tactus_devs_context *part, double time);
void tac_hierarchy_begin(tac_hierarchy *hierarchy);
/* Works out the next times again, from a composite whose parts have changed upward. */
void tac_hierarchy_refresh(tac_hierarchy *hierarchy, uint32_t place);

/* These are to the whole model what the calls of the same names are to a kernel. */
double tac_hierarchy_next_time(const tac_hierarchy *hierarchy);
tactus_devs_context *tac_hierarchy_select(tac_hierarchy *hierarchy);
void tac_hierarchy_output(tac_hierarchy *hierarchy, tactus_devs_context *selected);
/* `origin` is as in tac_agenda_add. */
void tac_hierarchy_input(tac_hierarchy *hierarchy, tac_port *origin, const void *value,
                         size_t size);
void tac_hierarchy_transition(tac_hierarchy *hierarchy);

/* For a save: all but the parts themselves. */
struct tac_image;
void tac_image_hierarchy(struct tac_image *image, tac_hierarchy *hierarchy);

#endif
