/* `tactus fom`, through the real program. */
#include "fom/support.h"

#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

static char folder[] = "/tmp/tactus-fom-XXXXXX";

static const char *const FILES[][2] = {
    {"ships.xml", MODULE(OBJECTS(CLASS(
                      "Ship", ATTRIBUTE("Speed", TAG("dataType", "Knots") TAG("order", "TimeStamp"))
                                  CLASS("Tug", "")) CLASS("Buoy", "")))},
    {"radio.xml", "(FED (objects (class Ship (attribute Call reliable receive)))\n"
                  "(interactions (class Hail\"%s best_effort timestamp (parameter Words))))"},
    {"clash.fed", "(FED\n(objects (class Ship (attribute Speed reliable receive))))"},
    {"aimed.xml", MODULE(OBJECTS(CLASS("Buoy", TAG("directedInteraction", TAG("name", "Ping")))))},
    {"cut.fed", "(FED"}};

static void write_files(void)
{
    cr_assert(mkdtemp(folder) && chdir(folder) == 0);
    for (size_t i = 0; i < TAC_COUNT(FILES); i++) {
        FILE *file = fopen(FILES[i][0], "w");
        cr_assert(file && fputs(FILES[i][1], file) >= 0 && fclose(file) == 0);
    }
}

static void remove_files(void)
{
    for (size_t i = 0; i < TAC_COUNT(FILES); i++)
        unlink(FILES[i][0]);
    rmdir(folder);
}

TestSuite(fom_command, .init = write_files, .fini = remove_files, .timeout = 120);

static void assert_prints(const char *arguments, int status, const char *expected)
{
    char *line = tac_format("\"$TACTUS_BUILD_DIR/tactus\" fom %s", arguments), output[4096] = "";
    FILE *stream = popen(line, "r");
    free(line);
    cr_assert_not_null(stream);
    output[fread(output, 1, sizeof output - 1, stream)] = '\0';
    int ending = pclose(stream);
    cr_assert(WIFEXITED(ending) && WEXITSTATUS(ending) == status, "%s: %#x", arguments, ending);
    cr_assert(strcmp(output, expected) == 0, "expected\n%sand found\n%s", expected, output);
}

Test(fom_command, check_counts_the_union_of_modules_of_any_format)
{
    assert_prints("check ships.xml radio.xml 2>/dev/null", 0,
                  "2 modules: 3 object classes, 2 attributes, 1 interaction class, 1 parameter\n");
    assert_prints("check clash.fed --json 2>&1", 0,
                  "{\"ok\": true, \"modules\": 1, \"object_classes\": 1, \"attributes\": 1, "
                  "\"interaction_classes\": 0, \"parameters\": 0}\n");
}

Test(fom_command, check_warns_and_still_succeeds)
{
    assert_prints("check ships.xml 2>&1 >/dev/null", 0,
                  "tactus: warning: ships.xml:1: no module declares the data type \"Knots\"\n");
    assert_prints("check ships.xml --json 2>/dev/null", 0,
                  "{\"ok\": true, \"modules\": 1, \"object_classes\": 3, \"attributes\": 1, "
                  "\"interaction_classes\": 0, \"parameters\": 0, \"warnings\": "
                  "[\"ships.xml:1: no module declares the data type \\\"Knots\\\"\"]}\n");
}

Test(fom_command, show_prints_both_trees)
{
    assert_prints("show ships.xml radio.xml", 0,
                  "HLAobjectRoot\n"
                  "  - HLAprivilegeToDeleteObject (TimeStamp)\n"
                  "  Ship\n"
                  "    - Speed: Knots (TimeStamp)\n"
                  "    - Call (Receive, HLAreliable)\n"
                  "    Tug\n"
                  "  Buoy\n"
                  "HLAinteractionRoot (Receive)\n"
                  "  Hail\"%s (TimeStamp, HLAbestEffort)\n"
                  "    - Words\n");
    assert_prints(
        "show radio.xml --json | tail -n 1", 0,
        "{\"name\": \"HLAinteractionRoot.Hail\\\"%s\", \"file\": \"radio.xml\", \"line\": 2, "
        "\"kind\": \"interaction_class\", \"parent\": \"HLAinteractionRoot\", "
        "\"order\": \"TimeStamp\", \"transport\": \"HLAbestEffort\", \"parameters\": "
        "[{\"name\": \"Words\", \"file\": \"radio.xml\", \"line\": 2, \"data_type\": null}]}\n");
}

Test(fom_command, show_lists_directed_interactions)
{
    assert_prints("show aimed.xml | grep -A 1 Buoy", 0, "  Buoy\n    > Ping (directed)\n");
    assert_prints("show aimed.xml --json | grep -o '.directed.*'", 0,
                  "\"directed_interactions\": [\"Ping\"]}\n");
}

Test(fom_command, a_conflict_fails_the_check_and_unreadable_input_is_wrong_usage)
{
    assert_prints("check ships.xml clash.fed 2>&1", 1,
                  "tactus: clash.fed:2: attribute HLAobjectRoot.Ship.Speed has order Receive, but "
                  "ships.xml:1 gives it TimeStamp\n");
    assert_prints("show cut.fed absent.xml 2>&1", 2,
                  "tactus: cut.fed:1: the file ends before this \"(FED\" is closed\n"
                  "tactus: absent.xml: cannot be read: No such file or directory\n");
    assert_prints(
        "check --json absent.xml 2>/dev/null", 2,
        "{\"ok\": false, \"errors\": [{\"file\": \"absent.xml\", \"status\": \"CouldNotOpenFDD\", "
        "\"message\": \"absent.xml: cannot be read: No such file or directory\"}]}\n");
    assert_prints("check 2>/dev/null", 2, "");
}

Test(fom_command, values_turn_into_bytes_and_back)
{
    assert_prints("encode HLAASCIIstring hi", 0, "000000026869\n");
    assert_prints("encode HLAASCIIstring '\"hi\"'", 0, "000000026869\n");
    assert_prints("encode HLAASCIIstring '\"h'", 0, "000000022268\n");
    assert_prints("decode HLAASCIIstring '00 00 00 02 68 69' ships.xml", 0, "\"hi\"\n");
    assert_prints("encode --json -- HLAinteger16LE -2", 0,
                  "{\"bytes\": \"feff\", \"value\": -2}\n");
    assert_prints("type HLAbyte --json", 0,
                  "{\"type\": \"HLAoctet\", \"types\": "
                  "{\"HLAoctet\": {\"kind\": \"unsigned\", \"bits\": 8}}}\n");
    assert_prints("decode HLAoctet 0102 2>&1", 1,
                  "tactus: HLAoctet: there are 2 bytes, and the value takes only 1\n");
    assert_prints("decode HLAoctet 0g 2>&1", 2,
                  "tactus: BYTES is not pairs of hexadecimal digits\n");
    assert_prints("type Knots ships.xml 2>&1", 2,
                  "tactus: no module declares the data type \"Knots\"\n");
}
