#include "checks.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

tactus_verifier *load_text(const char *text, tactus_status status)
{
    tactus_verifier *verifier = tactus_verifier_new();
    cr_assert_eq(tactus_verifier_load_text(verifier, text, strlen(text), "spec.yaml"), status,
                 "%s\n%s", text, tactus_verifier_error_message(verifier));
    return verifier;
}

void write_events(const char *path, const char *rows)
{
    char *text = NULL;
    cr_assert_geq(asprintf(&text,
                           "time,turn,step,event,model,name,value\n"
                           "0,0,0,version,,tactus-events,1\n%s",
                           rows),
                  0);
    write_file(path, text);
    free(text);
}

tactus_verifier *check_rows(const char *text, const char *rows)
{
    tactus_verifier *verifier = load_text(text, TACTUS_OK);
    write_events("events.csv", rows);
    (void)tactus_verifier_check_traces(verifier, NAMES("events.csv"));
    return verifier;
}

void expect_verdict(tactus_verifier *verifier, const char *rule, double time, const char *part)
{
    tactus_status status = tactus_verifier_finish(verifier);
    const char *report = tactus_verifier_report(verifier);
    cr_assert_eq(status, rule ? TACTUS_SPECIFICATION_VIOLATED : TACTUS_OK, "not \"%s\": %s", part,
                 report);
    const tactus_violation *violation = tactus_verifier_violation(verifier);
    if (rule)
        cr_assert(strcmp(violation->rule, rule) == 0 && violation->time == time, "not %s at %g: %s",
                  rule, time, report);
    expect_text(report, part);
    tactus_verifier_free(verifier);
}
