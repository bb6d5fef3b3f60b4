/* How a federate's named signals travel. Each is a timestamp-ordered attribute, named as the signal
 * is, of one object of one class for the federate. A number is an HLAfloat64BE unless its source
 * has another type. */
#ifndef TAC_SUPPORT_SIGNAL_NAMES_H
#define TAC_SUPPORT_SIGNAL_NAMES_H

/* The caller frees these. */
char *tac_signal_class_name(const char *federate);
char *tac_signal_object_name(const char *federate);

/* What follows "FEDERATE." in `text`; null if the text does not start so. */
const char *tac_signal_of(const char *text, const char *federate);

/* The time `index` steps after the start. Federates with one step must agree on it to the bit. */
double tac_communication_point(double start, double step, double index);

/* The user tag of an update whose values are not those of its time, since their source has ended
 * or failed before it. A federate that waits for that time's values must not step with them. */
#define TAC_SIGNALS_ENDED_TAG "tactus-signals-ended"

#endif
