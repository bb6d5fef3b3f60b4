/* The notation, as Graphviz draws it. */
#include "checks.h"

#include <stdlib.h>
#include <string.h>

DEVS_SUITE(picture);

static const char *render(tactus_verifier *verifier)
{
    tactus_bytes picture;
    cr_assert_eq(tactus_verifier_render(verifier, "svg", &picture), TACTUS_OK, "%s",
                 tactus_verifier_error_message(verifier));
    return picture.data;
}

/* Whether the first group of this class, which must be there, has the part. */
static bool group_has(const char *svg, const char *class_name, const char *part)
{
    const char *group = strstr(svg, class_name);
    cr_assert_not_null(group, "no %s in %s", class_name, svg);
    return memmem(group, (size_t)(strstr(group, "</g>") - group), part, strlen(part));
}

static const char spec[] = "version: 1\n"
                           "behaviour:\n"
                           "  press:\n"
                           "    inputs: [job]\n"
                           "    outputs: [done]\n"
                           "    phases: {busy: 1..2, idle: infinite}\n"
                           "    transitions:\n"
                           "      - idle ?job -> busy / clamp\n"
                           "      - busy !done -> idle\n";

#define STARTED "0,0,0,add,m,,\n0,0,0,add,m.a,press,\n0,0,0,start,m.a,busy,1\n"

Test(picture, internal_transitions_are_dashed_and_external_ones_solid)
{
    tactus_verifier *verifier = load_text(spec, TACTUS_OK);
    const char *svg = render(verifier);
    cr_assert(group_has(svg, "edge internal", "stroke-dasharray") &&
              group_has(svg, "edge internal", "!done"));
    cr_assert(!group_has(svg, "edge external", "stroke-dasharray") &&
              group_has(svg, "edge external", "clamp"));
    cr_assert(group_has(svg, "node phase", "ta = 1..2"));
    tactus_verifier_free(verifier);
}

Test(picture, a_run_marks_what_it_missed_and_what_it_violated)
{
    tactus_verifier *verifier =
        check_rows(spec, STARTED "1,0,1,output,m.a,done,\n1,0,1,internal,m.a,idle,inf\n");
    const char *svg = render(verifier);
    cr_assert(group_has(svg, " missed\"", "?job") && group_has(svg, "edge internal", "×1") &&
              !strstr(svg, "violated"));
    tactus_verifier_free(verifier);

    verifier = check_rows(spec, STARTED "1,0,1,internal,m.a,idle,inf\n");
    svg = render(verifier);
    cr_assert(group_has(svg, "edge internal", " violated\""));
    expect_text(svg, "Violation at time 1 in m.a");
    tactus_verifier_free(verifier);
}

Test(picture, each_phase_of_an_executive_has_its_structure)
{
    tactus_verifier *verifier = tactus_verifier_new();
    OK(tactus_verifier_load_file(verifier, BANK_SPECIFICATION));
    const char *svg = render(verifier);
    for (const char *const *part = NAMES("(executive)", "bank in empty", "bank in calling",
                                         "bank in serving", "teller[1..8]", "edge mapping");
         *part; part++)
        expect_text(svg, *part);
    tactus_verifier_free(verifier);
}

Test(picture, names_stay_text)
{
    tactus_verifier *verifier = load_text("version: 1\n"
                                          "behaviour:\n"
                                          "  '<script>\"&amp;\\N':\n"
                                          "    inputs: ['<b>']\n"
                                          "    phases: {'a]>\"};': infinite}\n",
                                          TACTUS_OK);
    const char *svg = render(verifier);
    expect_text(svg, ">&lt;script&gt;&quot;&amp;amp;\\N");
    expect_text(svg, ">a]&gt;&quot;};<");
    cr_assert_null(strstr(svg, "<b>"));
    tactus_verifier_free(verifier);
}

Test(picture, a_missing_graphviz_is_named_and_the_old_picture_stays)
{
    tactus_verifier *verifier = load_text(spec, TACTUS_OK);
    write_file("old.svg", "old");
    setenv("PATH", "/nowhere", 1);
    cr_assert_eq(tactus_verifier_draw(verifier, "old.svg"), TACTUS_SYSTEM_ERROR);
    expect_text(tactus_verifier_error_message(verifier), "install the package graphviz");
    expect_file("old.svg", "old");
    tactus_verifier_free(verifier);
}
