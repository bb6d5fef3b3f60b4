#include "federate/services/labels.h"

tac_label *tac_label_add(tac_map *labels, tactus_bytes text)
{
    tac_label *label = tac_map_get_name(labels, text);
    if (label)
        return label;
    label = tac_allocate(1, sizeof *label + text.size + 1);
    memcpy(label->text, text.data, text.size);
    tac_map_put_name(labels, label->text, label);
    return label;
}

void tac_helper_wait_finish(tac_helper_wait *wait, const char *label, tactus_status result)
{
    if (wait->label && !wait->done && strcmp(wait->label, label) == 0) {
        wait->done = true;
        wait->result = result;
    }
}

void tac_helper_wait_carry_over(tac_helper_wait *from, tac_helper_wait *to)
{
    *to = *from;
    *from = (tac_helper_wait){0};
    if (to->label)
        tac_helper_wait_finish(to, to->label, TACTUS_RESTORE_IN_PROGRESS);
}

void tac_image_labels(tac_image *image, tac_map *labels)
{
    size_t position = 0;
    for (size_t count = tac_image_count(image, labels->count); count > 0; count--) {
        tac_label *label = tac_image_loads(image) ? NULL : tac_map_next(labels, &position);
        tactus_bytes text = tac_image_bytes(image, tac_text_bytes(label ? label->text : NULL));
        if (!tac_image_check(image, text.size && !memchr(text.data, 0, text.size)))
            return;
        label = tac_label_add(labels, text);
        TAC_IMAGE(image, label->used);
    }
}

tactus_status tac_explain_limit(tactus_federate *federate, bool of_points)
{
    return TAC_REFUSE(federate, LIMIT_EXCEEDED,
                      "the federation may have %zu %s, which is the executive's limit %s",
                      of_points ? federate->limits.points : federate->limits.names,
                      of_points ? "open synchronization point(s)" : "object name(s) taken",
                      of_points ? "points" : "names");
}

void tac_announce_limit(tactus_federate *federate, bool of_points, bool heard)
{
    (void)tac_explain_limit(federate, of_points);
    if (!heard)
        tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING, "%s is refused: %s",
                     of_points ? "a point" : "a name", federate->error.message);
}
