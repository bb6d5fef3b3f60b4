/* Programs that are built on the C++ API as a user builds them, outside the checkout. */
#include <criterion/criterion.h>
#include <cstdio>
#include <string>

/* Runs a script in a new folder that has the consumer's files. `works` checks a built program. */
static void expect_success(const std::string &script)
{
    std::string whole = R"sh(exec 2>&1; set -e
unset LD_LIBRARY_PATH
place=$(mktemp -d '/tmp/tactus cpp.XXXXXX'); trap 'rm -rf "$place"' EXIT; cd "$place"
cp "$TACTUS_SOURCE_DIR"/tests/sdk/cpp/consumer/* .
works() { test "$("$@")" = 'Tactus 42' || { echo "failed: $*"; exit 1; }; }
export PKG_CONFIG_PATH="$TACTUS_BUILD_DIR/packaging"
)sh" + script;
    FILE *shell = popen(whole.c_str(), "r");
    cr_assert(shell);
    std::string output;
    for (int c; (c = fgetc(shell)) != EOF;)
        output += char(c);
    cr_assert(pclose(shell) == 0, "%s", output.c_str());
}

/* Makes user.o ask for another RTI's libraries, by linking it to empty ones with their names. */
static const char under_other_names[] = R"sh(
compat=$(eval echo "$(pkg-config --variable=compatdir rti1516e)")
for names in 'librti1516e64.so libfedtime1516e64.so' 'libRTI1516e.so.1 libFedTime1516e.so.1'; do
    for name in $names; do cc -shared -x c /dev/null -Wl,-soname,$name -o $name; done
    c++ user.o -Wl,--no-as-needed $names "$compat/librti1516e.so" "$compat/libfedtime1516e.so" \
        -Wl,-rpath-link,"$compat" -o foreign
    rm $names
    works env LD_LIBRARY_PATH="$compat" ./foreign
done
)sh";

TestSuite(cpp_package, .timeout = 240);

Test(cpp_package, headers_compile_without_warnings_from_cpp11_to_cpp20)
{
    expect_success(R"sh(
(cd "$TACTUS_SOURCE_DIR/sdk/cpp/include"; find RTI -name '*.h') | sed 's/.*/#include <&>/' >all.cpp
for standard in 11 14 17 20; do
    eval c++ -std=c++$standard -fsyntax-only -Wall -Wextra -Wpedantic -Werror all.cpp \
        "$(pkg-config --cflags rti1516e)"
done)sh");
}

Test(cpp_package, the_build_folder_serves_auto_ptr_long_integers_and_other_names)
{
    expect_success(R"sh(
eval c++ -std=c++11 -DRTI_USE_64BIT_LONGS -c user.cpp "$(pkg-config --cflags rti1516e)"
eval c++ user.o -o user "$(pkg-config --libs rti1516e)"
works ./user)sh" + std::string(under_other_names));
}

/* From a folder of links to the build, whose own log is what `ninja uninstall` goes by. */
Test(cpp_package, an_installation_serves_pkg_config_cmake_and_other_names)
{
    expect_success("libraries=$PWD/root" LIBRARIES R"sh(
mkdir -p links/meson-private links/meson-logs
for each in "$TACTUS_BUILD_DIR"/*; do test -e "links/${each##*/}" || ln -s "$each" links; done
cp "$TACTUS_BUILD_DIR/meson-private/install.dat" links/meson-private
meson install -C links --no-rebuild --quiet --destdir "$PWD/root"
PKG_CONFIG_PATH=$libraries/pkgconfig
eval c++ -std=c++20 -c user.cpp "$(pkg-config --cflags rti1516e)"
eval c++ user.o -o user "$(pkg-config --libs rti1516e)"
works ./user
cmake -G Ninja -B build -DCMAKE_PREFIX_PATH="$libraries/cmake"
cmake --build build
works build/user)sh" +
                   std::string(under_other_names));
}

Test(cpp_package, libtactus_links_no_cpp)
{
    expect_success(R"sh(
readelf -d "$TACTUS_BUILD_DIR/rti/libtactus.so" | grep NEEDED >needed
! grep -e 'c++' -e 1516 needed)sh");
}
