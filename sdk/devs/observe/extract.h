/* The event extractor: what observers learn beyond transitions, and the event file that holds it.
 */
#ifndef TAC_DEVS_EXTRACT_H
#define TAC_DEVS_EXTRACT_H

#include "devs/engine/simulator.h"

#define TAC_EVENT_FILE_HEADER "time,turn,step,event,model,name,value,data"
#define TAC_EVENT_FILE_NAME "tactus-events"

enum {
    TAC_EVENT_FILE_VERSION = 2,
    TAC_ON_EXTRACTED = ((TACTUS_DEVS_ON_END << 1) - 1) & ~TACTUS_DEVS_ON_RESULT
};

/* The event's word in an event file; null for any other number. */
const char *tac_event_word(unsigned kind);

/* Reports a change of structure. `from` is a port, or with `to` a coupling. */
void tac_extract_change(tactus_devs_simulator *simulator, unsigned kind,
                        const tactus_devs_model *model, const tac_port *from, const tac_port *to);

/* Opens the event file if the options name one, and reports the structure at the start. */
tactus_status tac_extract_begin(tactus_devs_simulator *simulator);
/* Reports the end, and closes the file. A failure to write fails the run. */
void tac_extract_end(tactus_devs_simulator *simulator);

/* The phase of the event's model; null if it has no mapping. */
static inline const char *tac_event_phase(const tactus_devs_event *event)
{
    const char *(*phase)(const void *) = event->model->kind->atomic.phase;
    return phase ? phase(event->state) : NULL;
}

#endif
