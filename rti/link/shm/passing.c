#include "link/shm/passing.h"

#include <string.h>
#include <sys/socket.h>

typedef struct control_room {
    _Alignas(struct cmsghdr) char bytes[CMSG_SPACE(sizeof(int))];
} control_room;

/* The length leaves out the padding, in which the kernel would put a second descriptor. */
static struct msghdr header_for(struct iovec *vector, control_room *room)
{
    return (struct msghdr){.msg_iov = vector,
                           .msg_iovlen = 1,
                           .msg_control = room->bytes,
                           .msg_controllen = CMSG_LEN(sizeof(int))};
}

bool tac_pass_file(int socket, int file)
{
    struct iovec vector = {&(char){0}, 1};
    control_room room = {0};
    struct msghdr header = header_for(&vector, &room);
    struct cmsghdr *control = CMSG_FIRSTHDR(&header);
    *control = (struct cmsghdr){
        .cmsg_len = CMSG_LEN(sizeof file), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
    memcpy(CMSG_DATA(control), &file, sizeof file);
    return sendmsg(socket, &header, MSG_NOSIGNAL | MSG_DONTWAIT) == 1;
}

ssize_t tac_receive_file(int socket, void *bytes, size_t size, int flags, int *file)
{
    struct iovec vector = {bytes, size};
    control_room room;
    struct msghdr header = header_for(&vector, &room);
    ssize_t count = recvmsg(socket, &header, flags | MSG_CMSG_CLOEXEC);
    const struct cmsghdr *control = count > 0 ? CMSG_FIRSTHDR(&header) : NULL;
    *file = count > 0 && header.msg_flags & MSG_CTRUNC ? TAC_FILE_LOST : TAC_NO_FILE;
    if (control && control->cmsg_type == SCM_RIGHTS)
        memcpy(file, CMSG_DATA(control), sizeof *file);
    return count;
}
