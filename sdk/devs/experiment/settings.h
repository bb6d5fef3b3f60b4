/* What the programs of DEVS and hybrid models both read. A function that fails prints the cause. */
#ifndef TAC_DEVS_SETTINGS_H
#define TAC_DEVS_SETTINGS_H

#include <popt.h>
#include <stdbool.h>
#include <stdint.h>

/* Reads the text of --NAME, unless that is null. If both limits are zero there are none. */
bool tac_read_parameter(const char *name, const char *text, double least, double most,
                        double *value);

/* Reads the text of --seed or, if that is null, $TACTUS_SEED. With neither, `seed` stays. */
bool tac_read_seed(const char *text, uint64_t *seed);

/* A name that the table has twice, or that every program has; or null. */
const char *tac_repeated_option(const struct poptOption *table);

/* Whether this process prints its results as JSON. */
void tac_print_results_as_json(bool json);

#endif
