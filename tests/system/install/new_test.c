/* What `tactus new` writes and refuses. install_test.c builds and runs its projects. */
#include "support/user.h"

#include <sys/stat.h>
#include <unistd.h>

SUITE_IN_SCRATCH_FOLDER(new_command);

Test(new_command, makes_missing_folders_and_lists_its_files)
{
    TACTUS(0, "new", "a/b c", "--kind", "DEVS", "--json");
    expect_json(output, "{'directory': 'a/b c', 'kind': 'devs', "
                        "'files': ['federation.yaml', 'workshop.c', 'meson.build']}");
    EXPECT_PART(output, "\"cd 'a/b c'\"");
    EXPECT(access("a/b c/workshop.c", R_OK) == 0);
    TACTUS(0, "new", "--", "-d");
    EXPECT_PART(output, "  cd ./-d\n");
    EXPECT(access("-d/vehicle.c", R_OK) == 0);
}

Test(new_command, file_in_the_way_is_kept_and_nothing_is_written)
{
    struct stat facts;
    EXPECT(mkdir("mine", 0777) == 0);
    write_file("mine/meson.build", "mine");
    TACTUS(2, "new", "mine");
    EXPECT_PART(errors, "mine/meson.build is there already");
    EXPECT(stat("mine/meson.build", &facts) == 0 && facts.st_size == 4);
    TACTUS(2, "new", "mine/meson.build/inside");
    EXPECT_PART(errors, "mine/meson.build is not a folder");
    EXPECT(unlink("mine/meson.build") == 0 && rmdir("mine") == 0);
}

Test(new_command, wrong_kind_names_the_nearest_and_makes_no_folder)
{
    TACTUS(2, "new", "x", "--kind", "steped");
    EXPECT_PART(errors, "did you mean 'stepped'?");
    TACTUS(2, "new", "x", "--kind", "fortran77");
    EXPECT_PART(errors, "stepped|event|devs|hybrid|python");
    TACTUS(2, "new", "");
    EXPECT(access("x", F_OK) != 0);
}
