#include "fom/support.h"

#include <criterion/redirect.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

TestSuite(readers, .timeout = 120);

#define TRAVEL(order, transport) TAG("order", order) TAG("transportation", transport)

static const char IN_2000[] =
    "<?xml version='1.0' encoding='UTF-8'?>\n<!DOCTYPE objectModel SYSTEM 'absent.dtd'>\n"
    "<!-- caf\u00e9 -->\n"
    "<objectModel DTDversion='1516.2'><objects><objectClass name='HLAobjectRoot'>\n"
    "<attribute name='HLAprivilegeToDeleteObject' dataType='NA' order='TimeStamp'/>\n"
    "<objectClass name='Ship'><objectClass name='Tug-Boat'>\n"
    "<attribute name='Pull' dataType='NA' order='TimeStamp' transportation='HLAbestEffort'/>\n"
    "</objectClass></objectClass></objectClass></objects>\n"
    "<interactions><interactionClass name='HLAinteractionRoot'>\n"
    "<interactionClass name='Hail' order='Receive' transportation='HLAreliable'>\n"
    "<parameter name='Words'/></interactionClass></interactionClass></interactions></objectModel>";

static const char IN_2010[] = MODULE(
    OBJECTS(CLASS("Ship", CLASS("\n Tug-Boat ", ATTRIBUTE("<![CDATA[Pu]]><!-- -->&#108;l",
                                                          TRAVEL("TimeStamp", "HLAbestEffort")))))
        INTERACTIONS(INTERACTION("Hail", TRAVEL("Receive", "HLAreliable")
                                             PARAMETER("Words", "<dataType/>"))));

static const char IN_2025[] =
    "<h:objectModel xmlns:h='http://standards.ieee.org/IEEE1516-2025' xmlns:v='vendor' "
    "xsi:schemaLocation='undeclared prefix'><h:objects><h:objectClass><h:name>Ship</h:name>"
    "<h:directedInteraction><h:name>HLAinteractionRoot.Hail</h:name></h:directedInteraction>"
    "<v:attribute><v:name>Private</v:name></v:attribute>"
    "<h:objectClass><h:attribute><h:name>Pull</h:name><h:order>TimeStamp</h:order>"
    "<h:transportation>HLAbestEffort</h:transportation></h:attribute><h:name>Tug-Boat</h:name>"
    "</h:objectClass></h:objectClass></h:objects><h:interactions><h:interactionClass>"
    "<h:name>Hail</h:name><h:order>Receive</h:order><h:transportation>HLAreliable"
    "</h:transportation><h:parameter><h:name>Words</h:name></h:parameter></h:interactionClass>"
    "</h:interactions></h:objectModel>";

static const char IN_FED[] =
    ";; caf\u00e9 (\n(Fed (Federation Harbour) (FEDversion v1.3)\n"
    "(vendor \"a ) b\" (class Hidden)) (spaces (space Sea))\n"
    "(OBJECTS (Class ObjectRoot (attribute privilegeToDelete reliable timestamp)\n"
    "  (class Ship (sec_level \"Public\") (class Tug-Boat;; )\n"
    "    (ATTRIBUTE Pull BEST_EFFORT TIMESTAMP Sea)))))\n"
    "(interactions (class InteractionRoot reliable receive\n"
    "  (class Hail reliable receive Sea (parameter Words)))))\n;; no newline";

static const char *const DIALECTS[] = {IN_2000, IN_2010, IN_2025, IN_FED};

static const char HARBOUR[] = "Ship\nShip.Tug-Boat\nTug-Boat:Pull TimeStamp HLAbestEffort\n"
                              "Hail Receive HLAreliable\nHail:Words\n";

Test(readers, four_dialects_give_one_model_alone_and_together)
{
    tactus_fom *all = tactus_fom_new();
    for (size_t i = 0; i < TAC_COUNT(DIALECTS); i++) {
        tactus_fom *fom = model_of(DIALECTS[i]);
        assert_model(fom, HARBOUR);
        tactus_fom_free(fom);
        load(all, "next", DIALECTS[i]);
    }
    assert_model(all, HARBOUR);
    tactus_fom_free(all);
}

static void assert_saved_as(const char *text, const char *encoding, const char *expected)
{
    tac_buffer bytes = transcode(text, encoding);
    tactus_fom *fom = tactus_fom_new();
    cr_assert_eq(tactus_fom_load_text(fom, bytes.data, bytes.size, encoding), TACTUS_OK, "%s",
                 tactus_fom_error_message(fom));
    assert_model(fom, expected);
    tactus_fom_free(fom);
    tac_buffer_release(&bytes);
}

Test(readers, the_encoding_that_a_file_was_saved_in_changes_nothing)
{
    const char *encodings[] = {"UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32", "ISO-8859-1"};
    for (size_t i = 0; i < TAC_COUNT(DIALECTS); i++)
        for (size_t j = 0; j < TAC_COUNT(encodings); j++)
            assert_saved_as(DIALECTS[i], encodings[j], HARBOUR);
}

#define DECLARING(encoding, name)                                                                  \
    "<?xml version='1.0' encoding='" encoding "'?>" MODULE(OBJECTS(CLASS(name, "")))

Test(readers, a_declared_code_page_is_believed_unless_the_file_is_unicode)
{
    assert_saved_as(DECLARING("ISO-8859-1", "Gr\u00f6\u00dfe"), "ISO-8859-1", "Gr\u00f6\u00dfe\n");
    assert_saved_as(DECLARING("windows-1251", "\u0416\u0443"), "CP1251", "\u0416\u0443\n");
    assert_saved_as(DECLARING("ISO-8859-1", "Gr\u00f6\u00dfe"), "UTF-8", "Gr\u00f6\u00dfe\n");
    assert_saved_as(DECLARING("UTF-16", "Gr\u00f6\u00dfe"), "UTF-8", "Gr\u00f6\u00dfe\n");
    assert_saved_as(DECLARING("UTF-8", "Gr\u00f6\u00dfe"), "UTF-16", "Gr\u00f6\u00dfe\n");
}

Test(readers, a_name_in_an_unknown_code_page_is_not_guessed)
{
    assert_unreadable("(FED\n(objects (class Caf\xe9)))", "bad:2: the name \"Caf\u00e9\" may be");
    assert_unreadable(DECLARING("no-such-page", "Caf\xe9"), "save it as UTF-8");
}

Test(readers, a_fault_is_named_with_its_line_and_nothing_is_printed, .init = cr_redirect_stderr)
{
    static const char *const cases[][2] = {
        {" \n", "bad:1: the file is empty"},
        {"name: x", "bad:1: the file is of another kind"},
        {"\n\n<?xml version='1.0'?>\n<html/>", "bad:4: the top element is <html>"},
        {"\n<objectModel>\n<objects>\n</objectModel>", "bad:4: "},
        {"<objectModel>\n<objects>", "bad:2: "},
        {MODULE(OBJECTS("\n<objectClass\n\nsharing='Neither'/>")),
         "bad:2: this object class has no name"},
        {MODULE(OBJECTS(CLASS("A.B", ""))), "holds a dot"},
        {MODULE(OBJECTS(CLASS("A\nB", ""))), "unprintable byte 0x0A"},
        {MODULE(OBJECTS(CLASS("A", TAG("name", "B")))), "two different values for name"},
        {MODULE(OBJECTS(ATTRIBUTE("a", "\n" TAG("order", "Soon")))), "bad:2: the order \"Soon\""},
        {MODULE(OBJECTS(ATTRIBUTE("a", TAG("ordre", "TimeStamp")))), "did you mean \"order\""},
        {MODULE(OBJECTS("<attribute name='a' oder='TimeStamp'/>")), "did you mean \"order\""},
        {MODULE(OBJECTS(TAG("atribute", ""))), "did you mean \"attribute\""},
        {MODULE(OBJECTS(PARAMETER("p", ""))), "\"parameter\" does not belong in objectClass"},
        {MODULE(CLASS("A", "")), "\"objectClass\" does not belong in objectModel"},
        {";;\n(FOM)", "bad:2: a .fed file starts with"},
        {"(FED\n(objects\n(class A)", "bad:2: the file ends before this \"(objects\" is closed"},
        {"(FED\n(vendor (", "bad:2: the file ends before"},
        {"(FED (objects))\n)", "bad:2: there is more after"},
        {"(FED (objects (class A)\nstray))", "bad:2: expected a parenthesis before \"stray\""},
        {"(FED (objects (class A (attribute a timestamp))))", "TRANSPORT ORDER"},
        {"(FED (objects (class A (attribute a timestamp reliable))))", "the order \"reliable\""},
        {"(FED (objects (class A (attribute a\n(attribute b)))))", "bad:2: \"attribute\" does not"},
        {"(FED (objects (class A (atribute a))))", "did you mean \"attribute\""},
        {"(FED (objects (class Big Ship)))", "expected \"(class Big\""},
        {"(FED (objects (class)))", "has no name"}};
    for (size_t i = 0; i < TAC_COUNT(cases); i++)
        assert_unreadable(cases[i][0], cases[i][1]);
    (void)fflush(stderr);
    cr_assert_stderr_eq_str("");
}

Test(readers, entities_are_not_expanded_and_a_dtd_is_not_read)
{
    char path[] = "/tmp/tactus-dtd-XXXXXX";
    int file = mkstemp(path);
    cr_assert_gt(dprintf(file, "<!ENTITY e 'Ship'><!ATTLIST attribute order CDATA 'TimeStamp'>"),
                 0);
    close(file);
    char *defaults =
        tac_format("<!DOCTYPE objectModel SYSTEM '%s'>" MODULE(OBJECTS(ATTRIBUTE("a", ""))), path);
    char *uses =
        tac_format("<!DOCTYPE objectModel SYSTEM '%s'>" MODULE(OBJECTS(CLASS("A&e;", ""))), path);
    tactus_fom *fom = model_of(defaults);
    assert_model(fom, "HLAobjectRoot:a\n");
    assert_unreadable(uses, "bad:1: Entity 'e' not defined");
    assert_unreadable("<!DOCTYPE objectModel [\n<!ENTITY e 'x'>]>" MODULE(""),
                      "bad:2: the file declares an entity");
    unlink(path);
    tactus_fom_free(fom);
    free(defaults);
    free(uses);
}

static char *repeated(const char *head, const char *open, const char *close, int count,
                      const char *tail)
{
    tac_buffer text = {0};
    append_text(&text, head);
    for (int i = 0; i < 2 * count; i++)
        append_text(&text, i < count ? open : close);
    append_text(&text, tail);
    return (char *)buffer_text(&text);
}

static void assert_past_limit(char *text, const char *message)
{
    assert_unreadable(text, message);
    free(text);
}

Test(readers, nesting_and_names_are_bounded)
{
    char *deepest = repeated("(FED (objects", "(class A", ")", TAC_FOM_DEEPEST_CLASS, "))");
    char *skipped = repeated("(FED (vendor", "(", ")", 200000, "))");
    tactus_fom *fom = model_of(deepest);
    load(fom, "skipped", skipped);
    cr_assert_eq(fom->objects.classes.count, TAC_FOM_DEEPEST_CLASS + 2);
    assert_past_limit(repeated("(FED (objects", "(class A", ")", 65, "))"), "more than 64 deep");
    assert_past_limit(repeated("<objectModel>", "<a>", "</a>", 9999, "</objectModel>"), "too deep");
    assert_past_limit(repeated("(FED (objects (class ", "n", "", 256, ")))"), "more than 255");
    assert_past_limit(repeated("(FED (objects", "(class ABCDEFGHIJKLMNOPQRST", ")", 60, "))"),
                      "more than 1023 bytes");
    assert_past_limit(
        repeated("<objectModel>", "\n", "", 70000, OBJECTS("<attribute/>") "</objectModel>"),
        "bad:70001: ");
    tactus_fom_free(fom);
    free(deepest);
    free(skipped);
}

Test(readers, a_damaged_file_is_read_or_refused_by_name, .init = cr_redirect_stderr)
{
    unsigned seed = 1;
    for (size_t round = 0; round < 8000; round++) {
        size_t size;
        uint8_t *bytes =
            mutate(tac_text_bytes(DIALECTS[round % TAC_COUNT(DIALECTS)]), &seed, &size);
        tactus_fom *fom = tactus_fom_new();
        if (tactus_fom_load_text(fom, bytes, size, "damaged") != TACTUS_OK) {
            cr_assert_eq(strncmp(tactus_fom_error_message(fom), "damaged:", 8), 0);
            assert_model(fom, "");
        }
        tactus_fom_free(fom);
        free(bytes);
    }
    (void)fflush(stderr);
    cr_assert_stderr_eq_str("");
}

/* Each thread's fault is on a line of its own, which another thread's error would not match. */
static void *read_in_turn(void *argument)
{
    int *line = argument;
    char *bad = repeated("<objectModel>", "\n", "", *line - 1, "</other>");
    char *expected = tac_format("bad:%d: ", *line);
    for (int round = 0; round < 200; round++) {
        tactus_fom *fom = tactus_fom_new();
        if (tactus_fom_load_text(fom, IN_2000, strlen(IN_2000), "good") != TACTUS_OK ||
            tactus_fom_load_text(fom, bad, strlen(bad), "bad") != TACTUS_ERROR_READING_FDD ||
            !strstr(tactus_fom_error_message(fom), expected))
            *line = 0;
        tactus_fom_free(fom);
    }
    free(bad);
    free(expected);
    return NULL;
}

Test(readers, threads_read_at_once_and_keep_their_own_errors)
{
    pthread_t threads[4];
    int lines[] = {1, 2, 3, 4};
    for (int i = 0; i < 4; i++)
        cr_assert_eq(pthread_create(&threads[i], NULL, read_in_turn, &lines[i]), 0);
    for (int i = 0; i < 4; i++) {
        pthread_join(threads[i], NULL);
        cr_assert_eq(lines[i], i + 1);
    }
}
