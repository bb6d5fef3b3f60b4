/* What the frames of an explanation say. */
#ifndef TAC_WIRE_EXPLANATION_H
#define TAC_WIRE_EXPLANATION_H

/* A declaration's class is an object class, and its members are attributes or directed interaction
 * classes; or it is an interaction class, with the one member TAC_WHOLE_CLASS. */
typedef enum tac_declared_kind {
    TAC_DECLARED_OBJECT,
    TAC_DECLARED_INTERACTION,
    TAC_DECLARED_DIRECTED, /* those that are narrowed need ownership */
    TAC_DECLARED_KINDS
} tac_declared_kind;

typedef enum tac_save_stage {
    TAC_SAVE_SCHEDULED, /* it waits for federates to reach its time, or to ask for time */
    TAC_SAVE_UNDER_WAY,
    TAC_SAVE_BEING_WRITTEN,
    TAC_SAVE_STAGES
} tac_save_stage;

typedef enum tac_recent_state {
    TAC_RECENT_KEPT,
    TAC_RECENT_TOO_LARGE,
    TAC_RECENT_DIRECT,
    TAC_RECENT_STATES
} tac_recent_state;

#endif
