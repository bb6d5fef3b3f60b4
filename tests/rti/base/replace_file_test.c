/* Files that are replaced whole, and the drafts that a killed writer leaves. */
#include "base/replace_file.h"

#include "support/scratch.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

TestSuite(replace_file, .init = enter_scratch_folder, .fini = remove_scratch_folder, .timeout = 60);

static const tactus_bytes NEW = {"new", 3};
static tac_error error;

static const char *content(const char *path)
{
    static char text[16];
    FILE *file = fopen(path, "re");
    if (!file)
        return "(none)";
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    (void)fclose(file);
    return text;
}

static char syncs[128];
static int failure_of_file, failure_of_folder;

/* Stands in for the system's, and notes what "kept" holds at each sync. */
int fsync(int fd)
{
    struct stat facts;
    bool is_folder = fstat(fd, &facts) == 0 && S_ISDIR(facts.st_mode);
    size_t used = strlen(syncs);
    (void)snprintf(syncs + used, sizeof syncs - used, "%s:%s ", is_folder ? "folder" : "file",
                   content("kept"));
    errno = is_folder ? failure_of_folder : failure_of_file;
    return errno ? -1 : (int)syscall(SYS_fsync, fd);
}

Test(replace_file, the_draft_is_synced_before_the_rename_and_the_folder_after_it)
{
    write_file("kept", "old");
    cr_assert_eq(tac_replace_file("kept", NEW, &error), TACTUS_OK);
    cr_assert_str_eq(syncs, "file:old folder:new ");
}

Test(replace_file, a_sync_that_fails_is_reported)
{
    write_file("kept", "old");
    failure_of_file = ENOSPC;
    cr_assert_eq(tac_replace_file("kept", NEW, &error), TACTUS_SYSTEM_ERROR);
    cr_assert_str_eq(content("kept"), "old");
    failure_of_file = 0;
    failure_of_folder = EIO;
    cr_assert_eq(tac_replace_file("kept", NEW, &error), TACTUS_SYSTEM_ERROR);
    cr_assert(strstr(error.message, "kept: it is written, but its folder cannot be synced"));
    failure_of_folder = EINVAL; /* the file system syncs no folders */
    cr_assert_eq(tac_replace_file("kept", NEW, &error), TACTUS_OK);
}

/* Leaves the draft of a killed process under the name `left`. */
static void leave_draft(const char *path, const char *left)
{
    pid_t writer = fork();
    if (writer == 0) {
        tac_draft draft;
        if (tac_draft_open(&draft, path, &error) == TACTUS_OK && symlink(draft.name, left) == 0)
            (void)raise(SIGKILL);
        _exit(1);
    }
    int status = 0;
    cr_assert(waitpid(writer, &status, 0) == writer && WIFSIGNALED(status));
    cr_assert_str_eq(content(left), "");
}

Test(replace_file, only_the_drafts_of_the_dead_are_cleared_away)
{
    const char *users[] = {"a.save~", "a.save.1~", "a.save.~1~", "a.save.0123456789ab"};
    for (size_t i = 0; i < sizeof users / sizeof *users; i++)
        write_file(users[i], "mine");
    tac_draft live;
    cr_assert_eq(tac_draft_open(&live, "a.save", &error), TACTUS_OK);
    leave_draft("a.save", "first");
    leave_draft("ba.save", "second");
    leave_draft("c.yaml", "third");

    cr_assert_eq(tac_replace_file("a.save", NEW, &error), TACTUS_OK);
    cr_assert_str_eq(content("first"), "(none)");
    cr_assert_str_eq(content("second"), "");
    tac_remove_dead_drafts(".", ".save");
    cr_assert_str_eq(content("second"), "(none)");
    cr_assert_str_eq(content("third"), "");

    cr_assert_eq(write(live.file, "live", 4), 4);
    cr_assert_eq(tac_draft_commit(&live, &error), TACTUS_OK);
    cr_assert_str_eq(content("a.save"), "live");
    for (size_t i = 0; i < sizeof users / sizeof *users; i++)
        cr_assert_str_eq(content(users[i]), "mine");
}

Test(replace_file, a_link_and_the_permissions_stay)
{
    struct stat facts;
    write_file("kept", "old");
    cr_assert(chmod("kept", 0640) == 0 && symlink("kept", "link") == 0);
    cr_assert_eq(tac_replace_file("link", NEW, &error), TACTUS_OK);
    cr_assert_str_eq(content("kept"), "new");
    cr_assert(stat("kept", &facts) == 0 && (facts.st_mode & 0777) == 0640);
}
