/* What a federate is sent after it has taken its image. It may be far from the library by then, so
 * the save gets these frames from here, and the federate reads them when it is restored. */
#include "base/pack.h"
#include "services/save/internal.h"

void tac_saving_note_output(tac_member *member)
{
    tac_federation_save *saving = tac_saving_of(member->federation);
    if (!saving || saving->awaited != TAC_STEP_IMAGE)
        return;
    const tac_session *session = member->session;
    tac_buffer *log = &saving->followers.items[tac_saving_part_of(member)->place].log;
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&session->outbox));
    for (tac_frame frame; reader.left && tac_read_frame(&reader, &frame);) {
        if (tac_frame_is(frame.type, TAC_SAVED)) {
            tac_pack_uint(log, session->flushed + session->outbox.size - reader.left);
            tac_buffer_append(log, frame.raw.data, frame.raw.size);
        }
    }
}

void tac_append_unread(tac_member *member, tac_buffer *image)
{
    tac_saving_note_output(member);
    tac_follower *follower =
        &tac_saving_of(member->federation)->followers.items[tac_saving_part_of(member)->place];
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&follower->log));
    for (tac_frame frame; reader.left;) {
        uint64_t end = tac_read_uint(&reader);
        tac_read_frame(&reader, &frame);
        /* The answer to a question that it has read since is in its receiver's frames. */
        if (end >
            (tac_frame_is(frame.type, TAC_QUESTION) ? member->session->read : follower->imaged))
            tac_buffer_append(image, frame.raw.data, frame.raw.size);
    }
    tac_buffer_release(&follower->log);
}
