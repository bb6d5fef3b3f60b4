#include "tools/launcher/peer_process.h"

#include "base/text_file.h"

#include <dirent.h>
#include <netinet/in.h>
#include <stdio.h>
#include <unistd.h>

enum { LARGEST_ENVIRONMENT = 64 << 20, MOST_GENERATIONS = 1000 };

typedef union socket_address {
    struct sockaddr_in ipv4;
    struct sockaddr_in6 ipv6;
} socket_address;

/* An address as /proc/net spells it. Java reaches an IPv4 address from an IPv6 socket, and so
 * either table may have the connection. Gives false if the address has no such form. */
static bool spell(const socket_address *address, bool as_ipv6, char text[48])
{
    const struct sockaddr_in *ipv4 = &address->ipv4;
    uint32_t words[4] = {0, 0, htonl(0xffff), ipv4->sin_addr.s_addr};
    if (ipv4->sin_family == AF_INET6)
        memcpy(words, &address->ipv6.sin6_addr, sizeof words);
    unsigned port = ntohs(ipv4->sin_port);
    if (as_ipv6)
        (void)snprintf(text, 48, "%08X%08X%08X%08X:%04X", words[0], words[1], words[2], words[3],
                       port);
    else
        (void)snprintf(text, 48, "%08X:%04X", words[3], port);
    return as_ipv6 || (!words[0] && !words[1] && words[2] == htonl(0xffff));
}

/* What a descriptor of the other end's socket links to, or null. */
static char *link_of_peer(int socket, bool as_ipv6)
{
    socket_address own, peer;
    memset(&own, 0, sizeof own);
    memset(&peer, 0, sizeof peer);
    char near[48], far[48], line[512], *link = NULL;
    if (getsockname(socket, (struct sockaddr *)&own, &(socklen_t){sizeof own}) != 0 ||
        getpeername(socket, (struct sockaddr *)&peer, &(socklen_t){sizeof peer}) != 0 ||
        !spell(&own, as_ipv6, near) || !spell(&peer, as_ipv6, far))
        return NULL;
    FILE *table = fopen(as_ipv6 ? "/proc/net/tcp6" : "/proc/net/tcp", "re");
    while (table && !link && fgets(line, sizeof line, table)) {
        char local[48], remote[48], inode[24];
        if (sscanf(line, "%*s %47s %47s %*s %*s %*s %*s %*s %*s %23s", local, remote, inode) == 3 &&
            strcmp(local, far) == 0 && strcmp(remote, near) == 0 && strcmp(inode, "0") != 0)
            link = tac_format("socket:[%s]", inode);
    }
    if (table)
        (void)fclose(table);
    return link;
}

static bool read_about(long process, const char *what, tac_buffer *text)
{
    char path[64];
    (void)snprintf(path, sizeof path, "/proc/%ld/%s", process, what);
    bool found = tac_read_file(path, LARGEST_ENVIRONMENT, text, &(tac_error){""}) == TACTUS_OK;
    tac_buffer_append(text, "", 1);
    return found;
}

static bool is_descendant(long process)
{
    for (int generation = 0; process > 1 && generation < MOST_GENERATIONS; generation++) {
        /* "PID (NAME) STATE PARENT ...", where the name may hold anything. */
        tac_buffer text = {0};
        const char *rest =
            read_about(process, "stat", &text) ? strrchr((char *)text.data, ')') : NULL;
        process = rest && strlen(rest) > 4 ? strtol(rest + 4, NULL, 10) : 0;
        tac_buffer_release(&text);
        if (process == getpid())
            return true;
    }
    return false;
}

static bool has_descriptor(long process, const char *link)
{
    char path[64], target[64];
    (void)snprintf(path, sizeof path, "/proc/%ld/fd", process);
    DIR *folder = opendir(path);
    if (!folder)
        return false;
    bool found = false;
    for (const struct dirent *entry; !found && (entry = readdir(folder));) {
        ssize_t size = readlinkat(dirfd(folder), entry->d_name, target, sizeof target);
        found = size == (ssize_t)strlen(link) && memcmp(target, link, (size_t)size) == 0;
    }
    closedir(folder);
    return found;
}

static void copy_variables(long process, const char *const *names, tac_words *environment)
{
    tac_buffer all = {0};
    bool found = read_about(process, "environ", &all);
    for (size_t at = 0; found && at < all.size; at += strlen((char *)all.data + at) + 1) {
        const char *assignment = (char *)all.data + at;
        for (const char *const *name = names; *name; name++)
            if (strncmp(assignment, *name, strlen(*name)) == 0 && assignment[strlen(*name)] == '=')
                tac_words_set(environment, assignment);
    }
    tac_buffer_release(&all);
}

void tool_read_peer_environment(int socket, const char *const *names, tac_words *environment)
{
    char *link = link_of_peer(socket, false);
    link = link ? link : link_of_peer(socket, true);
    DIR *processes = link ? opendir("/proc") : NULL;
    for (const struct dirent *entry; processes && (entry = readdir(processes));) {
        long process = strtol(entry->d_name, NULL, 10);
        if (is_descendant(process) && has_descriptor(process, link)) {
            copy_variables(process, names, environment);
            break;
        }
    }
    if (processes)
        closedir(processes);
    free(link);
}
