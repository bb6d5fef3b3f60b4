#include "server/loop_calls.h"

#include <sys/eventfd.h>
#include <unistd.h>

void tac_loop_calls_open(tac_loop_calls *loop_calls)
{
    *loop_calls = (tac_loop_calls){.turn = PTHREAD_MUTEX_INITIALIZER,
                                   .lock = PTHREAD_MUTEX_INITIALIZER,
                                   .done = PTHREAD_COND_INITIALIZER,
                                   .bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
}

void tac_loop_calls_close(tac_loop_calls *loop_calls)
{
    close(loop_calls->bell);
}

void tac_loop_calls_ask(tac_loop_calls *loop_calls, tac_loop_call *call, void *context)
{
    pthread_mutex_lock(&loop_calls->turn);
    pthread_mutex_lock(&loop_calls->lock);
    if (loop_calls->attended) {
        loop_calls->posted = call;
        loop_calls->context = context;
        eventfd_write(loop_calls->bell, 1);
        while (loop_calls->posted)
            pthread_cond_wait(&loop_calls->done, &loop_calls->lock);
    } else {
        call(context);
    }
    pthread_mutex_unlock(&loop_calls->lock);
    pthread_mutex_unlock(&loop_calls->turn);
}

void tac_loop_calls_attend(tac_loop_calls *loop_calls, bool from_now_on)
{
    pthread_mutex_lock(&loop_calls->lock);
    loop_calls->attended = from_now_on;
    if (loop_calls->posted) {
        eventfd_read(loop_calls->bell, &(eventfd_t){0});
        loop_calls->posted(loop_calls->context);
        loop_calls->posted = NULL;
        pthread_cond_signal(&loop_calls->done);
    }
    pthread_mutex_unlock(&loop_calls->lock);
}
