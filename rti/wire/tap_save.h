/* A kind of tap event that only the recorder knows: a save of a series holds all events before this
 * one, and none after it. Its `name` is the save's label. */
#ifndef TAC_WIRE_TAP_SAVE_H
#define TAC_WIRE_TAP_SAVE_H

enum { TAC_TAP_SAVE = 31 };

#endif
