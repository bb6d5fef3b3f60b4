#include "support/user.h"

#include <sys/stat.h>

SUITE_IN_SCRATCH_FOLDER(federation_file);

#define ONE_FEDERATE "federates: [{name: a, command: 'true'}]\n"
#define FEDERATE_WITH(lines) "federates:\n  - name: a\n" lines

static void write_module(const char *path, const char *order)
{
    char text[512];
    snprintf(text, sizeof text,
             "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><interactions>\n"
             "<interactionClass><name>HLAinteractionRoot</name><interactionClass><name>Ping</name>"
             "<order>%s</order></interactionClass></interactionClass></interactions></objectModel>",
             order);
    write_file(path, text);
}

Test(federation_file, each_mistake_is_refused_with_its_line_and_cause)
{
    static const char *const cases[][2] = {
        {"# nothing\n", "f.yaml:1: the file is empty"},
        {"- a\n", "f.yaml:1: a federation file must be a set of 'key: value' lines, not a list"},
        {"until: 5\n", "f.yaml:1: the file lists no 'federates'"},
        {"\nfederates: []\n", "f.yaml:2: the file lists no 'federates'"},
        {"federates:\n  a: ./a\n", "f.yaml:2: 'federates' must be a list"},
        {"federates:\n\t- name: a\n", "f.yaml:2: YAML is indented with spaces"},
        {"until:\u00a05\nfederation: a\n", "f.yaml:1: this line has a no-break space"},
        {"```yaml\nuntil: 5\n```\n", "f.yaml:1: this Markdown fence"},
        {"\nfederation: \x83\x81\n", "f.yaml:2: the file is in an unnamed code page"},
        {"until: 5\nfederation: 'open\n", "f.yaml:2: a quote on this line is never closed"},
        {"until: 5\nfederation: \x01\n", "f.yaml:2: control characters"},
        {"until: 5\nfederation: *nothing\n", "f.yaml:2: found undefined alias"},
        {ONE_FEDERATE "---\nuntil: 5\n", "f.yaml:3: a second YAML document"},
        {"until: [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "f.yaml:1: the nesting is deeper"},
        {"federates: &loop [*loop]\n", "f.yaml:1: the alias '*loop' is inside what it stands for"},
        {"until: &a 5\nfederation: &a b\n", "f.yaml:2: the anchor '&a' is already on line 1"},
        {"until 5\n\n# more\n" ONE_FEDERATE, "f.yaml:1: this line has no colon"},
        {"version: 1\nuntil 5\n\n" ONE_FEDERATE, "f.yaml:2: this line has no colon"},
        {"version: 1\nuntil:5\n" ONE_FEDERATE, "f.yaml:2: the colon on this line needs a space"},
        {"federates:\n  - name a\n    command: x\n", "f.yaml:2: this line has no colon"},
        {"federates:\n  -name: a\n    command: x\n", "f.yaml:2: the dash on this line needs a"},
        {"federates:\n  name: a\n    command: x\n  - name: b\n", "f.yaml:2: this line needs '- '"},
        {"federates:\n    name: a\n    command: x\n  - name: b\n",
         "f.yaml:2: this line needs '- '"},
        {FEDERATE_WITH("  name: b\n    command: x\n"), "f.yaml:3: this line needs '- '"},
        {"federation: 'a\nuntil: 5\n" ONE_FEDERATE, "f.yaml:1: a quote on this line is never"},
        {"fom_modules: [a.xml\nuntil: 5\n" ONE_FEDERATE, "f.yaml:1: a '[' on this line is never"},
        {"fom_modules: [\n  'a'\n  'b']\n", "f.yaml:3: a comma is missing"},
        {"until: 5\n  federation: a\n", "f.yaml:2: this line is indented more than line 1"},
        {FEDERATE_WITH("   command: x\n"), "f.yaml:3: this line is not indented as the others"},
        {FEDERATE_WITH("    command: echo a: b\n"), "f.yaml:3: a value that has ': ' in it needs"},
        {FEDERATE_WITH("    command: \"my tool\" -v\n"), "f.yaml:3: text follows a closing quote"},
        {FEDERATE_WITH("    command: \"C:\\models\"\n"), "f.yaml:3: between double quotes a"},
        {FEDERATE_WITH("    command: @tool\n"),
         "f.yaml:3: a value on this line starts with a sign"},
        {"routes: direct\nversion: 2\n", "f.yaml:2: the file has format version 2, and Tactus"},
        {"version: one\n", "f.yaml:1: 'version' is that of the file format"},
        {"version: 0\n", "f.yaml:1: 'version' is that of the file format"},
        {"\nuntill: 5\n", "f.yaml:2: unknown key 'untill'; did you mean 'until'?"},
        {"fom: a.xml\n", "unknown key 'fom'; did you mean 'fom_modules'?"},
        {"zebra: 1\n", "unknown key 'zebra'; a federation file has the keys version, federation,"},
        {"until: 5\n\nUntil: 6\n", "f.yaml:3: the key 'Until' is already on line 1"},
        {"until: [5]\n", "f.yaml:1: 'until' must be a single value, not a list"},
        {"until: -1\n", "f.yaml:1: the end time '-1' is not a number"},
        {"until: 1,5\n", "f.yaml:1: the end time '1,5' is not a number"},
        {"until: 1.5\ntime_type: int64\n", "f.yaml:1: the end time 1.5 is not exact in int64"},
        {"until: 9007199254740993\n", "is not exact in float64"},
        {"time_type: float32\n", "f.yaml:1: 'time_type' is float64 or int64, not 'float32'"},
        {"\nroutes: mesh\n", "f.yaml:2: 'routes' is relay or direct, not 'mesh'"},
        {"on_loss: stop\n", "f.yaml:1: 'on_loss' is continue or abort, not 'stop'"},
        {"galt: none\n", "f.yaml:1: 'galt' is notice or cut, not 'none'"},
        {"least_direct_size: -1\n", "f.yaml:1: 'least_direct_size' is a whole number of bytes"},
        {"least_direct_size: 1.5 MiB\n", "not '1.5 MiB'"},
        {"least_direct_size: 17179869184 GiB\n", "not '17179869184 GiB'"},
        {"federation: ''\n", "f.yaml:1: the federation's name is empty"},
        {"federation: \"a\\0b\"\n", "f.yaml:1: the federation's name holds a zero byte"},
        {"federation: \"a\\nb\"\n", "f.yaml:1: the federation's name holds a control character"},
        {"# \xe9\nfederation: d\xe9"
         "fense\n",
         "f.yaml:2: 'défense' may be misread"},
        {"fom_modules:\n  - a.xml\n  - absent.xml\n", "f.yaml:3: "},
        {"environment: [A=1]\n", "f.yaml:1: 'environment' must be a set"},
        {"environment:\n  A: 1\n  A: 2\n", "f.yaml:3: the variable 'A' is already on line 2"},
        {"environment: {A=B: 1}\n", "'A=B' cannot be a variable's name"},
        {"environment: {TACTUS_NAME: b}\n", "TACTUS_NAME is set by the run"},
        {"federates:\n  - command: a\n", "f.yaml:2: this federate has no 'name'"},
        {FEDERATE_WITH(""), "f.yaml:2: federate 'a' has no 'command'"},
        {FEDERATE_WITH("    comand: x\n"),
         "f.yaml:3: unknown key 'comand'; did you mean 'command'?"},
        {FEDERATE_WITH("    command: 'true'\n  - name: a\n"),
         "f.yaml:4: there is already a federate 'a', on line 2"},
        {FEDERATE_WITH("    command: []\n"), "f.yaml:3: the command is empty"},
        {FEDERATE_WITH("    command: echo 'open\n"), "f.yaml:3: a quote in the command is never"},
        {FEDERATE_WITH("    command: echo a > log\n"), "f.yaml:3: '>' needs a shell"},
        {FEDERATE_WITH("    command: ./absent\n"), "/absent does not exist"},
        {FEDERATE_WITH("    command: ./a.xml\n"), "/a.xml is not executable"},
        {FEDERATE_WITH("    command: no-such-program\n"),
         "f.yaml:3: federate 'a': the program 'no-such-program' is neither in"},
        {FEDERATE_WITH("    command: 'true'\n    directory: a.xml\n"), "a.xml: Not a directory"},
    };
    write_module("a.xml", "Receive");
    for (size_t index = 0; index < sizeof cases / sizeof cases[0]; index++) {
        write_file("f.yaml", cases[index][0]);
        TACTUS(2, "run", "f.yaml");
        EXPECT_PART(errors, cases[index][1]);
    }
}

/* A piece of a large file. Each '@' in it stands for the number of the repetition. */
typedef struct piece {
    const char *text;
    int times;
} piece;

static void write_pieces(const piece *pieces)
{
    FILE *file = fopen("f.yaml", "we");
    EXPECT(file);
    for (; pieces->text; pieces++)
        for (int round = 0; round < pieces->times; round++)
            for (const char *at = pieces->text; *at; at++)
                (void)(*at == '@' ? fprintf(file, "%d", round) : fputc(*at, file));
    EXPECT(fclose(file) == 0);
}

Test(federation_file, small_file_that_stands_for_too_much_is_refused_by_its_limit)
{
    static const struct {
        const char *message;
        piece pieces[6];
    } cases[] = {
        {"f.yaml:11: with its aliases written out, the file is over the limit of 2000000 values",
         {{"federates:\n  - {name: a, command: &c ['true'", 1},
          {",x", 200000},
          {"]}\n", 1},
          {"  - {name: f@, command: *c}\n", 4000}}},
        {"the file is over the limit of 2000000 values or 64 MiB",
         {{"federation: &c ", 1}, {"x", 1 << 20}, {"\nfom_modules:\n", 1}, {"  - *c\n", 100}}},
        {"f.yaml:2: this 'environment' has 100000 variables, and the limit is 10000",
         {{"environment:\n", 1}, {"  V@: x\n", 100000}, {ONE_FEDERATE, 1}}},
        {"the commands and environments of all federates are over the limit",
         {{"environment:\n  V: ", 1},
          {"x", 1 << 20},
          {"\nfederates:\n", 1},
          {"  - {name: f@, command: 'true'}\n", 100}}},
        {"f.yaml:65: the file is over the limit of 64 %TAG directives",
         {{"%TAG !t@! x\n", 100000}, {"---\n" ONE_FEDERATE, 1}}},
        {"the nesting is deeper than 32 levels", {{"- ", 1000000}}},
    };
    for (size_t index = 0; index < sizeof cases / sizeof cases[0]; index++) {
        write_pieces(cases[index].pieces);
        TACTUS(2, "run", "--check", "f.yaml");
        EXPECT_PART(errors, cases[index].message);
    }
}

Test(federation_file, many_federates_share_by_anchors)
{
    write_pieces((piece[]){{"federates:\n", 1},
                           {"  - {name: a@, command: &c@ [/bin/sh, x@], components: p@}\n"
                            "  - {name: b@, command: *c@}\n",
                            2000},
                           {"links:\n", 1},
                           {"  - {from: a@, output: m.o, to: b@, input: m.i}\n", 2000},
                           {0}});
    TACTUS(0, "run", "--check", "f.yaml");
    EXPECT_PART(output, "4000 federates");
    write_file("f.yaml", "environment: &e {A: 1, B: 2}\nfederates:\n"
                         "  - {name: a, command: &c [echo, &w x], environment: {B: *w, C: 3}}\n"
                         "  - {name: b, command: *c, environment: *e}\n");
    TACTUS(0, "run", "f.yaml", "--check", "--json");
    expect_json(output, "{'federates': [{'environment': ['A=1', 'B=x', 'C=3']}, "
                        "{'command': ['echo', 'x'], 'environment': ['A=1', 'B=2']}]}");
}

Test(federation_file, modules_in_conflict_are_both_named_and_nothing_starts)
{
    write_module("a.xml", "Receive");
    write_module("b.xml", "TimeStamp");
    write_file("f.yaml", "fom_modules: a.xml\n" FEDERATE_WITH("    command: echo started\n"
                                                              "    fom_modules: [b.xml]\n"));
    TACTUS(2, "run", "f.yaml");
    EXPECT_PART(errors, "f.yaml:5: ");
    EXPECT_PART(errors, "a.xml:2");
    EXPECT_PART(errors, "b.xml:2");
    EXPECT_TEXT(output, "");
}

Test(federation_file, least_file_takes_the_defaults)
{
    write_file("f.yaml", "until:\n" ONE_FEDERATE "---\n");
    TACTUS(0, "run", "f.yaml", "--check", "--json");
    expect_json(output, "{'federation': 'tactus', 'time_type': 'float64', 'until': null, "
                        "'routes': 'relay', 'least_direct_size': 0, 'galt': 'notice', "
                        "'fom_modules': [], 'federates': [{'name': 'a', 'environment': []}]}");
}

Test(federation_file, routes_and_galt_are_read_in_any_letter_case)
{
    write_file("f.yaml", "routes: Direct\nleast_direct_size: 64 kib\nGALT: CUT\n" ONE_FEDERATE);
    TACTUS(0, "run", "f.yaml", "--check", "--json");
    expect_json(output, "{'routes': 'direct', 'least_direct_size': 65536, 'galt': 'cut'}");
}

Test(federation_file, command_is_split_as_a_shell_would_and_nothing_is_expanded)
{
    write_file("f.yaml", FEDERATE_WITH("    command: |\n"
                                       "      echo  a\\ b 'c  d' \"e\\\"f\\g\" '' \\\n"
                                       "        $HOME `id` *.c ~ '>' h'i'j\n"));
    TACTUS(0, "run", "f.yaml", "--check", "--json");
    expect_json(output, "{'federates': [{'command': ['echo', 'a b', 'c  d', 'e\\'f\\\\g', '', "
                        "'$HOME', '`id`', '*.c', '~', '>', 'hij']}]}");
}

Test(federation_file, values_stay_as_they_are_written)
{
    write_file("f.yaml", "time_type: HLAinteger64Time\nuntil: 9007199254740993\n"
                         "environment: {A: 010, B: no}\n"
                         "federates:\n"
                         "  - {name: 1.10, command: [echo, 1e3, null], environment: {B: ''}}\n");
    TACTUS(0, "run", "f.yaml", "--check", "--json");
    expect_json(output,
                "{'time_type': 'int64', 'until': 9007199254740993, 'federates': [{'name': "
                "'1.10', 'command': ['echo', '1e3', 'null'], 'environment': ['A=010', 'B=']}]}");
}

Test(federation_file, way_of_saving_does_not_change_the_meaning)
{
    static const char clean[] = "federation: d\nuntil: 2.5\ntime_type: float64\n" ONE_FEDERATE;
    static const char *const others[] = {
        "\xef\xbb\xbf"
        "federation: d\r\nuntil: 2.5\r\ntime_type: float64\r\n" ONE_FEDERATE,
        "# d\xe9j\xe0 vu\nFederation: d\nUNTIL: '2.5'\nTime_Type: Float64\n" ONE_FEDERATE};
    write_file("f.yaml", clean);
    TACTUS(0, "run", "f.yaml", "--check", "--json");
    expect_json(output, "{'federation': 'd', 'until': 2.5}");
    char *expected = strdup(output);
    for (size_t index = 0; index < 2; index++) {
        write_file("f.yaml", others[index]);
        TACTUS(0, "run", "f.yaml", "--check", "--json");
        EXPECT_TEXT(output, expected);
    }
    char wide[2 * sizeof clean] = "\xff\xfe";
    for (size_t index = 0; clean[index]; index++)
        wide[2 + 2 * index] = clean[index];
    write_bytes("f.yaml", wide, sizeof wide);
    TACTUS(0, "run", "f.yaml", "--check", "--json");
    EXPECT_TEXT(output, expected);
    free(expected);
}

Test(federation_file, paths_are_relative_to_the_file_whatever_the_directory)
{
    EXPECT(mkdir("my model", 0700) == 0 && mkdir("my model/work", 0700) == 0);
    write_module("my model/a.xml", "Receive");
    write_file("my model/where", "#!/bin/sh\npwd -P | sed 's/.*my model/./'\n");
    EXPECT(chmod("my model/where", 0700) == 0);
    write_file("my model/f.yaml", "fom_modules: a.xml\nfederates:\n"
                                  "  - {name: a, command: where}\n"
                                  "  - {name: b, command: ./where, directory: work}\n");
    TACTUS(0, "run", "my model/f.yaml");
    EXPECT_PART(output, "a | .\n");
    EXPECT_PART(output, "b | ./work\n");
}
