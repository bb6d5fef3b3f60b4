/* Whose functions and data an FMU's names lead to. */
#include "fmi/pack.h"

#include <sys/stat.h>
#include <tactus/fmi.h>

FMU_SUITE(linking);

#define BUILT(name) "tests/sdk/fmi/namesake/" name

static void pack(const char *binary, const char *helper, const char *helper_entry)
{
    static const char *const outputs[] = {"call",  "pointer",     "data",  "old",    "bundled",
                                          "early", "environment", "count", "unique", "python"};
    char text[2048], *end = stpcpy(text, "<fmiModelDescription fmiVersion='3.0' modelName='n' "
                                         "instantiationToken='n'><CoSimulation "
                                         "modelIdentifier='n'/><ModelVariables>");
    for (size_t i = 0; i < sizeof outputs / sizeof *outputs; i++)
        end += sprintf(end, "<Int32 name='%s' valueReference='%zu' causality='output'/>",
                       outputs[i], i);
    sprintf(end, "</ModelVariables></fmiModelDescription>");
    zip_t *archive = start_archive("n.fmu", 3, text, NULL);
    add_built(archive, "binaries/" PLATFORM "/n.so", binary);
    add_built(archive, helper_entry ? helper_entry : "binaries/" PLATFORM "/libhelper.so", helper);
    finish_archive(archive);
}

Test(linking, an_fmu_gets_its_own_functions_and_data_wherever_its_library_lies)
{
    for (const char *const *entry =
             WORDS("binaries/" PLATFORM "/libhelper.so", "resources/lib/libhelper.so");
         *entry; entry++) {
        pack(BUILT("namesake.so"), BUILT("libhelper.so"), *entry);
        TACTUS(0, "fmu", "run", "n.fmu", "--stop=0");
        EXPECT_PART(output, "\n0,1000,1000,2,3,4,1004,1,1,1,0\n");
    }
}

Test(linking, fmus_in_one_program_share_no_library_and_no_variable)
{
    pack(BUILT("namesake.so"), BUILT("libhelper.so"), NULL);
    tactus_fmu *fmus[30];
    for (size_t i = 0; i < sizeof fmus / sizeof *fmus; i++) {
        tactus_fmu *fmu = fmus[i] = tactus_fmu_new();
        double call = 0, bundled = 0, count = 0, unique = 0;
        EXPECT(!tactus_fmu_load_file(fmu, "n.fmu") && !tactus_fmu_start(fmu, NULL) &&
                   !tactus_fmu_get(fmu, "call", &call, 1) &&
                   !tactus_fmu_get(fmu, "bundled", &bundled, 1) &&
                   !tactus_fmu_get(fmu, "count", &count, 1) &&
                   !tactus_fmu_get(fmu, "unique", &unique, 1),
               "%s", tactus_fmu_error_message(fmu));
        EXPECT(call == 1000 && bundled == 4 && count == 1 && unique == 1, "%zu: %g %g %g %g", i,
               call, bundled, count, unique);
    }
    for (size_t i = 0; i < sizeof fmus / sizeof *fmus; i++)
        tactus_fmu_free(fmus[i]);
    EXPECT(temporary_folder_is_empty());
}

Test(linking, a_name_that_cannot_be_kept_apart_is_refused)
{
    pack(BUILT("namesake.so"), BUILT("calls_back.so"), NULL);
    TACTUS(2, "fmu", "run", "n.fmu", "--stop=0");
    EXPECT_PART(errors, "libhelper.so takes zmq_errno from n.so, and would get this program's");
}

Test(linking, an_fmu_in_python_gets_the_libpython_of_the_path_or_the_one_that_is_named)
{
    pack(BUILT("in_python.so"), BUILT("libhelper.so"), NULL);
    setenv("PATH", ".", true);
    unsetenv("TACTUS_FMU_LIBPYTHON");
    TACTUS(2, "fmu", "run", "n.fmu", "--stop=0");
    EXPECT_PART(errors, "needs libpython (for Py_GetVersion), but no python3 is on the PATH");
    write_file("python3", "#!/bin/sh\necho build/" BUILT("python.so") "\n");
    EXPECT(chmod("python3", 0700) == 0);
    TACTUS(0, "fmu", "run", "n.fmu", "--stop=0", "--variable=python");
    EXPECT_TEXT(output, "time,python\n0,7\n");
    setenv("TACTUS_FMU_LIBPYTHON", "./absent.so", true);
    TACTUS(2, "fmu", "run", "n.fmu", "--stop=0");
    EXPECT_PART(errors, "TACTUS_FMU_LIBPYTHON gives none: ./absent.so");
    EXPECT(remove("python3") == 0);
    setenv("TACTUS_FMU_LIBPYTHON", "build/" BUILT("python.so"), true);
    TACTUS(0, "fmu", "run", "n.fmu", "--stop=0", "--variable=python");
    EXPECT_TEXT(output, "time,python\n0,7\n");
}
