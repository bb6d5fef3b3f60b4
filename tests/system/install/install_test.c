/* An installation in a temporary folder, and programs that are built with it outside the checkout.
 */
#include "support/user.h"

#include <unistd.h>

static char place[] = "/tmp/tactus install.XXXXXX";

/* Runs a shell script, which must succeed, and leaves what it printed in `output`. */
static void shell(const char *script)
{
    child_start(&tactus, WORDS("sh", "-ec", script), NULL);
    expect_exit(0);
}

static void set_path(const char *variable, const char *installed, const char *rest)
{
    char *path;
    EXPECT(asprintf(&path, "%s/root%s%s%s", place, installed, rest ? ":" : "", rest ? rest : "") >
           0);
    setenv(variable, path, 1);
    free(path);
}

static void enter_place(void)
{
    EXPECT(mkdtemp(place) && chdir(place) == 0);
    unsetenv("LD_LIBRARY_PATH");
    unsetenv("PKG_CONFIG_PATH");
    unsetenv("PYTHONPATH");
}

static void remove_place(void)
{
    child_start(&tactus, WORDS("rm", "-rf", place), NULL);
    expect_exit(0);
}

TestSuite(installation, .timeout = SUITE_TIMEOUT, .init = enter_place, .fini = remove_place);

/* From a folder of links to the build, whose own log is what `ninja uninstall` goes by. */
static void install(void)
{
    shell("mkdir -p links/meson-private links/meson-logs\n"
          "for each in \"$TACTUS_BUILD_DIR\"/*; do\n"
          "    test -e \"links/${each##*/}\" || ln -s \"$each\" links\n"
          "done\n"
          "cp \"$TACTUS_BUILD_DIR/meson-private/install.dat\" links/meson-private\n"
          "meson install -C links --no-rebuild --quiet --destdir \"$PWD/root\"\n"
          "rm -r links");
    set_path("PATH", PROGRAMS, getenv("PATH"));
    set_path("libraries", LIBRARIES, NULL);
    set_path("headers", HEADERS, NULL);
    set_path("manuals", MANUALS, NULL);
}

static void copy_consumer(const char *first, const char *second)
{
    char text[256];
    snprintf(text, sizeof text,
             "until: 2\nfom_modules: [hello.xml]\n"
             "federates: [{name: one, command: %s}, {name: two, command: %s}]\n",
             first, second);
    write_file("federation.yaml", text);
    shell("here=$PWD; cd \"$TACTUS_SOURCE_DIR\"\n"
          "cp tests/system/install/consumer/* examples/hello/hello.* examples/queue/queue.c "
          "\"$here\"");
}

static void expect_federates_in_c_and_cpp(void)
{
    copy_consumer("./hello", "./listener");
    shell("flags=$(pkg-config --cflags --libs tactus)\n"
          "eval cc -std=c11 hello.c -o hello \"$flags\"\n"
          "eval c++ -std=c++11 listener.cpp -o listener \"$flags\"\n"
          "tactus run federation.yaml");
    EXPECT(strcmp(output, "two | C++ is greeted at time 1\ntwo | C++ is greeted at time 2\n") == 0,
           "%s", output);
    shell("ldd hello");
    EXPECT_PART(output, "libtactus.so.0 => /tmp/tactus install.");
}

/* Every object is linked, so that a library missing from Libs.private shows. */
static void expect_static_libraries_to_link(void)
{
    shell("flags=$(pkg-config --static --cflags --libs tactus-sdk | sed 's/-ltactus[a-z-]*//g')\n"
          "eval cc queue.c -o queue -Wl,--whole-archive -l:libtactus-sdk.a "
          "-l:libtactus-executive.a -l:libtactus.a -Wl,--no-whole-archive \"$flags\"\n"
          "./queue; ldd queue");
    EXPECT_PART(output, "1000 jobs solved");
    EXPECT(!strstr(output, "libtactus"), "%s", output);
}

static void expect_commands_to_find_their_files(void)
{
    shell("tactus-bench inject --delay fixed:0.1ms federation.yaml");
    EXPECT_PART(output, "Every federate had the same grants");
    shell("cmp \"$TACTUS_SOURCE_DIR/examples/bank/bank.yaml\" 'root" DATA "/tactus/bank.yaml'");
}

static void expect_manual_pages(void)
{
    shell("for program in tactus tactus-bench; do\n"
          "    sed 's/\\\\-/-/g' \"$manuals/man1/$program.1\" >page\n"
          "    for name in $($program --help | sed -n '/^Commands/,/^$/s/^  \\([^ ]*\\).*/\\1/p')\n"
          "    do grep \"^.SS $program $name\" page; done\n"
          "    grep -e 'fom check' -e '^.fB--until TIME.fR' page || true\n"
          "done");
    EXPECT_PART(output, ".SS tactus new [OPTION...] DIR");
    EXPECT_PART(output, ".SS tactus fom check");
    EXPECT_PART(output, ".SS tactus-bench tar");
    EXPECT_PART(output, "\\fB--until TIME\\fR");
}

Test(installation, serves_pkg_config_and_has_working_commands)
{
    install();
    set_path("PKG_CONFIG_PATH", LIBRARIES "/pkgconfig", NULL);
    expect_federates_in_c_and_cpp();
    expect_static_libraries_to_link();
    expect_commands_to_find_their_files();
    expect_manual_pages();
}

Test(installation, has_every_header_and_each_compiles_alone_as_c_and_cpp)
{
    install();
    shell("for each in \"$TACTUS_SOURCE_DIR\"/*/include/tactus/*.h; do\n"
          "    echo \"#include <tactus/${each##*/}>\" >\"${each##*/}.c\"\n"
          "done\n"
          "set -- -fsyntax-only -Wall -Wextra -Wpedantic -Werror -I\"$headers\" *.c\n"
          "cc -std=c11 \"$@\"; c++ -x c++ -std=c++11 \"$@\"; ls");
    EXPECT_PART(output, "devs.h.c\n");
    EXPECT_PART(output, "executive.h.c\n");
    EXPECT_PART(output, "tactus.h.c\n");
}

Test(installation, serves_cmake)
{
    install();
    copy_consumer("build/shared", "build/static");
    shell("cmake -G Ninja -B build -DCMAKE_PREFIX_PATH=\"$libraries/cmake\"\n"
          "cmake --build build --target run queue; build/queue");
    EXPECT_PART(output, "one | two says hello at time 2");
    EXPECT_PART(output, "two | one says hello at time 2");
    EXPECT_PART(output, "1000 jobs solved");
}

static void expect_new_project(const char *program, const char *kind, const char *line)
{
    char *script;
    setenv("program", program, 1);
    EXPECT(asprintf(&script, "\"$program\" new \"Ann's %s\" --kind %s | sed -n 's/^  //p' | sh -e",
                    kind, kind) > 0);
    shell(script);
    free(script);
    EXPECT_PART(output, line);
}

/* Half of 2 m/s² times the square of the time. */
#define CAR_AT_THE_END "observer | time 5: car is at 25 m\n"

Test(installation, new_projects_run_with_the_printed_commands)
{
    install();
    expect_new_project("tactus", "stepped", CAR_AT_THE_END);
    /* The machine is busy from time 2 on, for four times 3. */
    expect_new_project("tactus", "devs", "machine  | time 14: job 4 is done\n");
    if (HAS_PYTHON)
        expect_new_project("tactus", "python", CAR_AT_THE_END);
}

Test(installation, is_not_needed_by_new_projects_of_a_build_folder)
{
    /* Four pauses of 1, and ten items at 1.5. */
    expect_new_project(build_path("tactus"), "event", "customer | time 19: a delivery of 4\n");
    /* 100 ln 5. */
    expect_new_project(build_path("tactus"), "hybrid", "discrete   | time 160.9: the water boils");
    if (HAS_PYTHON)
        expect_new_project(build_path("tactus"), "python", CAR_AT_THE_END);
}
