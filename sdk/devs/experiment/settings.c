#include "devs/experiment/settings.h"

#include "base/memory.h"
#include "base/number.h"
#include "support/output.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

bool tac_read_parameter(const char *name, const char *text, double least, double most,
                        double *value)
{
    bool any = least == 0 && most == 0;
    double read;
    if (!text)
        return true;
    if (tac_parse_double(text, &read) && isfinite(read) &&
        (any || (read >= least && read <= most))) {
        *value = read;
        return true;
    }
    char *range = least == DBL_MIN ? tac_copy_text(" above zero")
                  : any            ? tac_copy_text("")
                  : isfinite(most) ? tac_format(" from %g to %g", least, most)
                                   : tac_format(" of %g or more", least);
    tac_say("--%s is a number%s, not \"%s\"", name, range, text);
    free(range);
    return false;
}

bool tac_read_seed(const char *text, uint64_t *seed)
{
    const char *source = text ? "--seed" : "TACTUS_SEED";
    if (!text) {
        text = getenv(source);
        if (!text || !*text)
            return true;
    }
    char *end;
    errno = 0;
    *seed = strtoull(text, &end, 10);
    return (*text >= '0' && *text <= '9' && !*end && !errno) ||
           tac_fail_with(false, "%s is a whole number of zero or more, not \"%s\"", source, text);
}

const char *tac_repeated_option(const struct poptOption *table)
{
    for (const struct poptOption *a = table; a->longName; a++) {
        bool repeated = strcmp(a->longName, "json") == 0 || strcmp(a->longName, "help") == 0;
        for (const struct poptOption *b = table; b < a; b++)
            repeated |= strcmp(a->longName, b->longName) == 0;
        if (repeated)
            return a->longName;
    }
    return NULL;
}
