/* An earlier file is given up only once the new one stands. */
#include "base/output_file.h"

#include "base/text_file.h"
#include "support/scratch.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

TestSuite(output_file, .init = enter_scratch_folder, .fini = remove_scratch_folder, .timeout = 60);

static tac_error error;

/* Every file of the folder, as NAME=CONTENT. */
static void expect_files(const char *expected)
{
    char found[512] = "";
    glob_t names = {0};
    glob("*", 0, NULL, &names);
    for (size_t i = 0; i < names.gl_pathc; i++) {
        tac_text text;
        tac_error cause;
        cr_assert_eq(tac_read_text_file(names.gl_pathv[i], 99, &text, &cause), TACTUS_OK);
        size_t used = strlen(found);
        (void)snprintf(found + used, sizeof found - used, "%s%s=%s", i ? " " : "",
                       names.gl_pathv[i], text.data);
        free(text.data);
    }
    globfree(&names);
    cr_assert_str_eq(found, expected);
}

static tac_output *begin(const char *path, tac_output_kind kind, const char *text)
{
    tac_output *output;
    if (tac_output_open(path, kind, &output, &error) != TACTUS_OK)
        abort(); /* this runs in forked children too */
    (void)tac_output_write(output, tac_text_bytes(text), &error);
    (void)fflush(tac_output_stream(output));
    return output;
}

Test(output_file, finished_file_takes_the_place_and_the_permissions_of_the_old)
{
    cr_assert_eq(symlink("a", "link"), 0);
    for (tac_output_kind kind = TAC_OUTPUT_WHOLE; kind <= TAC_OUTPUT_LOG; kind++) {
        struct stat facts;
        write_file("a", "old");
        cr_assert_eq(chmod("a", 0640), 0);
        cr_assert_eq(tac_output_close(begin("link", kind, "new"), TACTUS_OK, &error), TACTUS_OK);
        expect_files("a=new link=new");
        cr_assert(stat("a", &facts) == 0 && (facts.st_mode & 0777) == 0640);
    }
}

Test(output_file, full_disk_leaves_the_old_file)
{
    static const char *const left[] = {"a=old", "a=old a.partial~=ne", "a=old a.partial~=ne"};
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    (void)signal(SIGXFSZ, SIG_IGN);
    write_file("a", "old");
    for (tac_output_kind kind = TAC_OUTPUT_WHOLE; kind <= TAC_OUTPUT_LOG; kind++) {
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){2, before.rlim_max});
        tactus_status status = tac_output_close(begin("a", kind, "new"), TACTUS_OK, &error);
        setrlimit(RLIMIT_FSIZE, &before);
        cr_assert_eq(status, TACTUS_SYSTEM_ERROR);
        cr_assert(strstr(error.message, "a: cannot be written"), "%s", error.message);
        expect_files(left[kind]);
    }
}

Test(output_file, failed_run_says_where_its_results_are)
{
    write_file("a", "old");
    tac_output *output = begin("a", TAC_OUTPUT_RESULTS, "half");
    tac_error_set(&error, "it broke");
    cr_assert_eq(tac_output_close(output, TACTUS_MODEL_FAILED, &error), TACTUS_MODEL_FAILED);
    cr_assert(strstr(error.message, "it broke; a is as it was, and this run's is /"));
    (void)tac_output_close(begin("b", TAC_OUTPUT_RESULTS, "half"), TACTUS_MODEL_FAILED, &error);
    (void)tac_output_close(begin("c", TAC_OUTPUT_WHOLE, "half"), TACTUS_MODEL_FAILED, &error);
    expect_files("a=old a.partial~=half b=half");
    cr_assert_eq(tac_output_close(begin("a", TAC_OUTPUT_RESULTS, "new"), 0, &error), TACTUS_OK);
    expect_files("a=new b=half");
}

static void kill_a_writer(const char *path, tac_output_kind kind, const char *text)
{
    pid_t child = fork();
    if (child == 0) {
        begin(path, kind, text);
        (void)raise(SIGKILL);
    }
    cr_assert_eq(waitpid(child, NULL, 0), child);
}

Test(output_file, killed_writers_lose_nothing_and_the_next_one_tidies_up)
{
    write_file("a", "old");
    write_file("b", "old");
    kill_a_writer("a", TAC_OUTPUT_RESULTS, "1");
    for (const char *const *text = (const char *const[]){"1", "2", "3", NULL}; *text; text++)
        kill_a_writer("b", TAC_OUTPUT_LOG, *text);
    expect_files("a=old a.partial~=1 b=3 b.previous2~=2 b.previous~=old");
    kill_a_writer("c", TAC_OUTPUT_WHOLE, "1");
    cr_assert_neq(access("c", F_OK), 0);
    cr_assert_eq(tac_output_close(begin("a", TAC_OUTPUT_RESULTS, "4"), 0, &error), TACTUS_OK);
    cr_assert_eq(tac_output_close(begin("b", TAC_OUTPUT_LOG, "4"), 0, &error), TACTUS_OK);
    cr_assert_eq(tac_output_close(begin("c", TAC_OUTPUT_WHOLE, "4"), 0, &error), TACTUS_OK);
    expect_files("a=4 b=4 c=4");
}

Test(output_file, two_writers_of_one_file_do_not_mix)
{
    write_file("a", "old");
    tac_output *first = begin("a", TAC_OUTPUT_RESULTS, "first");
    tac_output *second = begin("a", TAC_OUTPUT_RESULTS, "second");
    cr_assert_eq(tac_output_close(first, TACTUS_OK, &error), TACTUS_OK);
    cr_assert_eq(tac_output_close(second, TACTUS_OK, &error), TACTUS_OK);
    expect_files("a=second");
}

Test(output_file, file_behind_a_descriptor_stays_that_file)
{
    write_file("a", "old");
    int file = open("a", O_RDONLY | O_CLOEXEC);
    char path[32], text[4] = "";
    (void)snprintf(path, sizeof path, "/dev/fd/%d", file);
    cr_assert_eq(tac_output_close(begin(path, TAC_OUTPUT_WHOLE, "new"), 0, &error), TACTUS_OK);
    cr_assert_eq(read(file, text, 3), 3);
    cr_assert_str_eq(text, "new");
    close(file);
}
