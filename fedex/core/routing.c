#include "core/routing.h"

static void image_member(tac_image *image, tac_member *member)
{
    TAC_IMAGE(image, member->last_sequence);
}

tac_fedex_service tac_fedex_routing_service = {
    .image_member = image_member,
};
