/* Archives and descriptions that are broken, hostile or merely odd. */
#include "fmi/pack.h"

#include <sys/stat.h>
#include <tactus/fmi.h>
#include <unistd.h>

FMU_SUITE(archive);

/* Loads and runs x.fmu. */
static void expect_run(tactus_status expected, const char *part)
{
    tactus_fmu *fmu = tactus_fmu_new();
    tactus_status status = tactus_fmu_load_file(fmu, "x.fmu");
    status = status ? status : tactus_fmu_run(fmu, NULL);
    EXPECT(status == expected, "%s for '%s': %s", tactus_status_name(status), part,
           tactus_fmu_error_message(fmu));
    EXPECT_PART(tactus_fmu_error_message(fmu), part);
    tactus_fmu_free(fmu);
    EXPECT(temporary_folder_is_empty());
}

#define REFUSED(part) expect_run(TACTUS_ERROR_READING_FILE, (part))

static zip_t *start(const char *platform)
{
    return start_archive("x.fmu", 3, probe_description(3, "", ""), platform);
}

static void add_link(zip_t *archive, const char *name, const char *target)
{
    zip_file_set_external_attributes(archive, add_entry(archive, name, target), 0, ZIP_OPSYS_UNIX,
                                     (zip_uint32_t)(S_IFLNK | 0777) << 16);
}

Test(archive, a_path_that_leaves_the_folder_is_refused)
{
    char *absolute, *here = realpath(".", NULL);
    EXPECT(asprintf(&absolute, "%s/escaped", here) > 0);
    for (const char *const *name = WORDS("../../escaped", "resources/../../../escaped",
                                         "..\\..\\escaped", "C:\\escaped", "a/..", absolute);
         *name; name++) {
        zip_t *archive = start("");
        add_entry(archive, *name, "gone");
        finish_archive(archive);
        REFUSED("leaves the archive's folder");
    }
    for (const char *const *target = WORDS("..", "../..", here); *target; target++) {
        zip_t *archive = start("");
        add_link(archive, "door", *target);
        add_entry(archive, "door/escaped", "gone");
        finish_archive(archive);
        REFUSED("the link \"door\" leaves its folder");
    }
    EXPECT(access("escaped", F_OK) != 0 && access("tmp/escaped", F_OK) != 0);
    free(absolute);
    free(here);
}

Test(archive, backslashes_dots_and_links_to_neighbours_are_unpacked)
{
    zip_t *archive = start("");
    zip_file_rename(archive, 0, "./ModelDescription.XML", 0);
    zip_file_rename(archive, 1, "resources\\real..txt", 0);
    add_link(archive, "resources//greeting.txt", "real..txt");
    zip_dir_add(archive, "empty", 0);
    finish_archive(archive);
    expect_run(TACTUS_OK, "");
}

Test(archive, a_file_may_be_listed_twice_unless_a_run_would_have_to_choose)
{
    zip_t *archive = start("");
    add_entry(archive, "resources\\greeting.txt", "hello ");
    add_entry(archive, "documentation/index.html", "one");
    add_entry(archive, "./documentation/index.html", "another");
    add_built(archive, "./binaries/" PLATFORM "/probe.so", "tests/sdk/fmi/probe3.so");
    finish_archive(archive);
    expect_run(TACTUS_OK, "");
    archive = start("");
    add_entry(archive, "resources\\greeting.txt", "other ");
    finish_archive(archive);
    REFUSED("\"resources/greeting.txt\" cannot be unpacked: it is there twice, with different");
}

Test(archive, a_binary_with_another_name_is_used_if_it_is_alone_and_otherwise_named)
{
    zip_t *archive = start(NULL);
    add_built(archive, "binaries/" PLATFORM "/renamed.so", "tests/sdk/fmi/probe3.so");
    finish_archive(archive);
    TACTUS(0, "fmu", "run", "x.fmu");
    EXPECT_PART(errors, "no binary probe.so, as its modelIdentifier asks, so binaries/" PLATFORM
                        "/renamed.so is used");
    for (int is_among_them = 0; is_among_them < 2; is_among_them++) {
        archive = start(NULL);
        add_entry(archive, "binaries/" PLATFORM "/a.so", "no machine code");
        add_built(archive,
                  is_among_them ? "Binaries/" PLATFORM "/Probe.so" : "binaries/" PLATFORM "/b.so",
                  "tests/sdk/fmi/probe3.so");
        finish_archive(archive);
        if (is_among_them)
            expect_run(TACTUS_OK, "");
        else
            REFUSED(
                "asks for the binary probe.so, and for this platform it has only binaries/" PLATFORM
                "/a.so, binaries/" PLATFORM "/b.so");
    }
}

Test(archive, the_resources_folder_is_there_in_any_case)
{
    zip_t *archive = start("");
    zip_file_rename(archive, 1, "Resources/greeting.txt", 0);
    finish_archive(archive);
    expect_run(TACTUS_OK, "");
    archive = start("");
    zip_delete(archive, 1);
    finish_archive(archive);
    tactus_fmu *fmu = tactus_fmu_new();
    OK(tactus_fmu_load_file(fmu, "x.fmu"));
    GIVES(TACTUS_MODEL_FAILED, tactus_fmu_start(fmu, NULL));
    EXPECT(count_paths("tmp/*/resources/") == 1);
    tactus_fmu_free(fmu);
}

Test(archive, a_text_that_the_schema_lets_be_empty_is_read)
{
    static const char *const changes[][2] = {
        {"Token='probe'", "Token=''"}, {"'Probe'", "''"}, {"name='slow'", "name=''"}};
    for (size_t i = 0; i < sizeof changes / sizeof *changes; i++) {
        pack_probe("x.fmu", 3, changes[i][0], changes[i][1]);
        TACTUS(0, "fmu", "info", "x.fmu");
    }
    pack_probe("x.fmu", 2, "guid='probe'", "guid=''");
    TACTUS(0, "fmu", "info", "x.fmu");
}

Test(archive, a_description_is_held_to_the_limits_on_xml_and_on_states)
{
    char attributes[4000], *end = attributes;
    for (int i = 0; i < 300; i++)
        end += sprintf(end, "a%d='' ", i);
    pack_probe("x.fmu", 3, "description='The drive'", attributes);
    REFUSED("256 XML attributes");
    pack_probe("x.fmu", 3, "name='der(x)' valueReference='1'  >",
               "name='der(x)' valueReference='1'><Dimension start='4194304'/>");
    REFUSED("more than 4194304 elements, with the states or event indicators before it");
}

/* Rewrites the unpacked size that the last entry declares in the central directory. */
static void pack_with_declared_size(uint32_t size)
{
    static char bytes[1 << 20], filling[5000];
    zip_t *archive = start("");
    add_entry(archive, "resources/big", memset(filling, 'x', sizeof filling - 1));
    finish_archive(archive);
    FILE *file = fopen("x.fmu", "re");
    size_t length = fread(bytes, 1, sizeof bytes, file), at = length - 4;
    EXPECT(fclose(file) == 0 && length < sizeof bytes);
    while (memcmp(bytes + at, "PK\1\2", 4) != 0)
        at--;
    for (int i = 0; i < 4; i++)
        bytes[at + 24 + i] = (char)(size >> 8 * i);
    write_bytes("x.fmu", bytes, length);
}

Test(archive, an_absurd_size_is_refused_whether_or_not_it_is_declared)
{
    pack_with_declared_size(3000U << 20);
    REFUSED("it would unpack to 3001 MiB, and the limit is 256 MiB");
    pack_with_declared_size(10);
    REFUSED("\"resources/big\" unpacks to more than the 10 bytes that it declares");
    finish_archive(start(""));
    setenv("TACTUS_FMU_MAX_MIB", "0", true);
    REFUSED("the limit is 0 MiB");
    setenv("TACTUS_FMU_MAX_MIB", "lots", true);
    expect_run(TACTUS_INVALID_ARGUMENT, "not a whole number");
}

Test(archive, one_with_no_binary_for_this_platform_names_those_that_it_has)
{
    finish_archive(start("x86_64-windows"));
    REFUSED("it has no binary for this platform");
    TACTUS(2, "fmu", "run", "x.fmu");
    EXPECT_PART(errors, "it has binaries under x86_64-windows; export it for Linux");
    EXPECT_TEXT(output, "");
    TACTUS(0, "fmu", "info", "x.fmu", "--json");
    expect_json(output, "{'runnable': false, 'platforms': ['x86_64-windows']}");
    zip_t *archive = start(NULL);
    add_entry(archive,
              sizeof(void *) == 8 ? "binaries/linux64/probe.so" : "binaries/linux32/probe.so",
              "no machine code");
    finish_archive(archive);
    REFUSED("its binary cannot be loaded: binaries/linux");
    finish_archive(start_archive("x.fmu", 2, probe_description(3, "", ""), ""));
    expect_run(TACTUS_MODEL_FAILED, "lacks the function fmi3InstantiateCoSimulation");
}

Test(archive, what_is_no_fmu_is_refused)
{
    expect_run(TACTUS_COULD_NOT_OPEN_FILE, "x.fmu: No such file");
    write_file("x.fmu", "<html>");
    REFUSED("x.fmu: it is not an FMU");
    zip_t *archive = start("");
    zip_file_rename(archive, 0, "probe/modelDescription.xml", 0);
    finish_archive(archive);
    REFUSED("pack the folder's contents");
}

Test(archive, a_fault_in_the_description_names_its_line)
{
    static const struct {
        int version;
        const char *from, *to, *message;
    } cases[] = {
        {2, "'2.0'", "'1.0'", "x.fmu/modelDescription.xml:2: this is FMI 1.0"},
        {2, "guid", "uid", ":2: <fmiModelDescription> has no guid"},
        {3, "Identifier='probe'", "Identifier='../probe'", ":3: the modelIdentifier"},
        {3, "'0.5'", "'0,5'", ":6: stepSize is \"0,5\", which is not a number"},
        {2, "'der(x)'", "'x'", ":9: there is already a variable \"x\", on line 8"},
        {2, "'1' ><Real", "'1' ><Float64", ":9: <Float64> is not a type of variable in FMI 2.0"},
        {3, "valueReference='1'", "valueReference='-1'", ":9: valueReference is \"-1\""},
        {3, "'input'", "'inlet'", ":14: causality cannot be \"inlet\""},
        {2, "index='8'", "index='0'", "<Unknown> points to variable 0, and there is none"},
        {3, "dependencies='6'", "dependencies='6 z'", "among the dependencies"},
        {3, "start='2'", "start='99999999999'", "\"row_in\" has more than 4194304 elements"},
        {3, "</ModelVariables>", "", "mismatch"},
        {3, "name='u'", "name='\xe9'", ":14: this name is in a code page"},
        {3, "?>", "?><!DOCTYPE a [<!ENTITY e SYSTEM 'x.fmu'>]>", ":1: the file declares an entity"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        pack_probe("x.fmu", cases[i].version, cases[i].from, cases[i].to);
        REFUSED(cases[i].message);
    }
    pack_probe("x.fmu", 3, "<?xml", "\xef\xbb\xbf\r\n<?xml");
    expect_run(TACTUS_OK, "");
    pack_probe("x.fmu", 2, "The drive",
               "In \xb0"
               "C");
    expect_run(TACTUS_OK, "");
    pack_probe("x.fmu", 2, "guid='probe'", "guid='other'");
    expect_run(TACTUS_MODEL_FAILED, "fmi2Instantiate gave Error");
}
