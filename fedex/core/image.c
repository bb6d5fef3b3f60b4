#include "core/image.h"

void tac_image_member_handle(tac_image *image, const tac_federation *federation,
                             tac_member **member)
{
    uint64_t handle = tac_image_number(image, *member ? (*member)->handle : 0, UINT32_MAX);
    *member = tac_map_get(&federation->members_by_handle, handle);
    if (!tac_image_check(image, *member))
        *member = federation->members.items[0];
}

void tac_image_check_once(tac_image *image, tac_member *member)
{
    if (tac_image_loads(image) && tac_image_check(image, !member->mark))
        member->mark = 1;
}

void tac_image_end_list(const tac_image *image, tac_member *member)
{
    if (tac_image_loads(image))
        member->mark = 0;
}

void tac_image_member_list(tac_image *image, const tac_federation *federation, tac_members *members)
{
    TAC_IMAGE_LENGTH(image, *members);
    for (size_t i = 0; i < members->count; i++) {
        tac_image_member_handle(image, federation, &members->items[i]);
        tac_image_check_once(image, members->items[i]);
    }
    for (size_t i = 0; i < members->count; i++)
        tac_image_end_list(image, members->items[i]);
}

#define SHARES(...) TAC_CALL_EACH(tac_fedex_service, tac_fedex_registry.in_image, __VA_ARGS__)

void tac_image_federation(tac_image *image, tac_federation *federation)
{
    SHARES(image_head, image, federation);
    for (size_t i = 0; i < federation->members.count; i++)
        SHARES(image_member, image, federation->members.items[i]);
    SHARES(image_body, image, federation);
    if (tac_image_loads(image) && tac_image_check(image, tac_image_is_whole(image)))
        SHARES(loaded, federation);
}
