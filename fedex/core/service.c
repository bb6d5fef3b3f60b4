#include "core/member.h"

#include <stdio.h>

tac_service_registry tac_fedex_registry;

/* A mistake in a table, which the first executive of any test meets. */
static void require(bool condition, const char *fault)
{
    if (condition)
        return;
    (void)fprintf(stderr, "tactus: the executive's table of services has %s\n", fault);
    abort();
}

static size_t place(size_t *end, size_t size)
{
    size_t alignment = _Alignof(max_align_t);
    size_t offset = (*end + alignment - 1) / alignment * alignment;
    *end = offset + size;
    return offset;
}

static void place_parts(tac_fedex_service *service, tac_part_bytes *ends)
{
    service->offsets.executive = place(&ends->executive, service->sizes.executive);
    service->offsets.session = place(&ends->session, service->sizes.session);
    service->offsets.federation = place(&ends->federation, service->sizes.federation);
    service->offsets.member = place(&ends->member, service->sizes.member);
}

#define EACH_FRAME(X)                                                                              \
    TAC_CONNECTION_FRAMES(X, TAC_NO_FIELD)                                                         \
    TAC_MEMBER_FRAMES(X, TAC_NO_FIELD) TAC_ROUTED_FRAMES(X, TAC_NO_FIELD)

#define TAKE_HANDLER(number, constant, name, traits, fields)                                       \
    require(!all->name || !some->name, "two handlers for " #name);                                 \
    all->name = some->name ? some->name : all->name;

#define REQUIRE_HANDLER(number, constant, name, traits, fields)                                    \
    require(all->name, "no handler for " #name);

static void take_handlers(tac_handlers *all, const tac_handlers *some)
{
    EACH_FRAME(TAKE_HANDLER);
}

static void require_handlers(const tac_handlers *all)
{
    EACH_FRAME(REQUIRE_HANDLER);
}

static void add_listener(tac_listening listening)
{
    const void **end = listening.to->listeners;
    while (*end)
        end++;
    *end = listening.events;
}

static void add_once(tac_fedex_service **list, tac_fedex_service *service)
{
    while (*list && *list != service)
        list++;
    *list = service;
}

void tac_register_services(tac_fedex_service *const *services,
                           tac_fedex_service *const *image_order)
{
    tac_service_registry *registry = &tac_fedex_registry;
    registry->sizes = (tac_part_bytes){sizeof(tac_fedex), sizeof(tac_session),
                                       sizeof(tac_federation), sizeof(tac_member)};
    size_t count = 0, watchers = 0;
    while (services[count])
        count++;
    require(count <= TAC_MOST_SERVICES, "too many rows");
    for (; *image_order; image_order++)
        add_once(registry->in_image, *image_order);
    for (size_t i = 0; i < count; i++) {
        tac_fedex_service *service = services[i];
        registry->forwards[i] = registry->backwards[count - 1 - i] = service;
        add_once(registry->in_image, service);
        place_parts(service, &registry->sizes);
        take_handlers(&registry->handlers, &service->handlers);
        if (service->handled)
            registry->watchers[watchers++] = service->handled;
        for (size_t k = 0; k < TAC_MOST_LISTENINGS && service->listens[k].to; k++)
            add_listener(service->listens[k]);
    }
    require_handlers(&registry->handlers);
}
