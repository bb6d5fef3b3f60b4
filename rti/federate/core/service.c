#include "federate/core/service.h"

static void append(const tac_service **list, const tac_service *service)
{
    while (*list)
        list++;
    *list = service;
}

void tac_services_add(tac_services *services, const tac_service *service)
{
    append(services->all, service);
    if (service->disowning || service->deleting)
        append(services->of_objects, service);
    for (const tac_frame_handler *row = service->frames; row && (row->take || row->deliver); row++)
        services->frames[row->type] = *row;
    for (const tac_image_handler *row = service->parts; row && row->image; row++)
        services->parts[row->part] = *row;
}
