/* The names that federates reserve for objects. */
#include "services/objects/internal.h"

void tac_free_name_if_unused(tac_federation *federation, tac_reservation *reservation)
{
    if (reservation->holder || reservation->used)
        return;
    tac_map_remove_name(&tac_objects_in(federation)->reservations, reservation->name);
    free(reservation->name);
    free(reservation);
}

static bool may_reserve(tac_member *member, tactus_bytes name)
{
    if (tac_is_reserved_for_rti(name))
        tac_reject(member->session, "it reserves a name that starts with HLA");
    return tac_check_name(member->session, name);
}

void tac_hold_name(tac_member *member, tac_reservation *reservation)
{
    reservation->holder = member;
    reservation->place = tac_objects_of(member)->names.count;
    TAC_PUSH(tac_objects_of(member)->names, reservation);
}

static void release_name(tac_member *member, tac_reservation *reservation)
{
    tac_reservation *last =
        tac_objects_of(member)->names.items[--tac_objects_of(member)->names.count];
    tac_objects_of(member)->names.items[reservation->place] = last;
    last->place = reservation->place;
    reservation->holder = NULL;
    tac_free_name_if_unused(member->federation, reservation);
}

static tactus_status reserve(tac_member *member, tactus_bytes name)
{
    tac_map *reservations = &tac_objects_in(member->federation)->reservations;
    if (tac_map_get_name(reservations, name))
        return TACTUS_OBJECT_INSTANCE_NAME_IN_USE;
    if (reservations->count >= member->federation->fedex->limits.names)
        return TACTUS_LIMIT_EXCEEDED;
    tac_reservation *reservation = TAC_NEW(tac_reservation);
    reservation->name = tac_copy_bytes(name.data, name.size);
    tac_hold_name(member, reservation);
    tac_map_put_name(reservations, reservation->name, reservation);
    return TACTUS_OK;
}

void tac_on_reserve_name(tac_member *member, const tac_reserve_name_frame *frame)
{
    if (!may_reserve(member, frame->name))
        return;
    tactus_status status = reserve(member, frame->name);
    /* A stand-in hears no answer, so its replay would stop later, and for no clear reason. */
    if (status == TACTUS_LIMIT_EXCEEDED && !tac_is_heard(member->session))
        tac_reject(member->session, "it reserves a name past the executive's limit names");
    else
        TAC_TELL(member, name_reserved, .name = frame->name, .status = status);
}

void tac_on_reserve_names(tac_member *member, const tac_reserve_names_frame *frame)
{
    tactus_status status = TACTUS_OK;
    for (tac_reader reader = tac_reader_of(frame->names); reader.left;) {
        tactus_bytes name = tac_read_text(&reader);
        if (!may_reserve(member, name))
            return;
        if (tac_map_get_name(&tac_objects_in(member->federation)->reservations, name))
            status = TACTUS_OBJECT_INSTANCE_NAME_IN_USE;
    }
    size_t held = tac_objects_of(member)->names.count;
    for (tac_reader reader = tac_reader_of(frame->names); reader.left && status == TACTUS_OK;)
        if (reserve(member, tac_read_text(&reader)) == TACTUS_LIMIT_EXCEEDED) /* one may repeat */
            status = TACTUS_LIMIT_EXCEEDED;
    while (status != TACTUS_OK && tac_objects_of(member)->names.count > held)
        release_name(member,
                     tac_objects_of(member)->names.items[tac_objects_of(member)->names.count - 1]);
    TAC_TELL(member, names_reserved, .names = frame->names, .status = status);
}

tac_reservation *tac_held_name(tac_member *member, tactus_bytes name)
{
    tac_reservation *reservation =
        tac_map_get_name(&tac_objects_in(member->federation)->reservations, name);
    if (reservation && reservation->holder == member)
        return reservation;
    tac_reject(member->session, "it has not reserved the name '%.*s'", TAC_TEXT(name));
    return NULL;
}

bool tac_may_take_name_back(const tac_member *member, tactus_bytes name)
{
    const tac_reservation *reservation =
        tac_map_get_name(&tac_objects_in(member->federation)->reservations, name);
    return !reservation || (!reservation->used && reservation->holder == member);
}

tac_reservation *tac_take_name_back(tac_federation *federation, tactus_bytes name)
{
    tac_map *reservations = &tac_objects_in(federation)->reservations;
    tac_reservation *reservation = tac_map_get_name(reservations, name);
    if (!reservation) {
        reservation = TAC_NEW(tac_reservation);
        reservation->name = tac_copy_bytes(name.data, name.size);
        tac_map_put_name(reservations, reservation->name, reservation);
    }
    reservation->used = true;
    return reservation;
}

void tac_on_release_name(tac_member *member, const tac_release_name_frame *frame)
{
    tac_reservation *reservation = tac_held_name(member, frame->name);
    if (reservation)
        release_name(member, reservation);
}

void tac_names_forget(tac_member *member)
{
    while (tac_objects_of(member)->names.count)
        release_name(member,
                     tac_objects_of(member)->names.items[tac_objects_of(member)->names.count - 1]);
}

static void free_reservation(void *reservation)
{
    free(((tac_reservation *)reservation)->name);
    free(reservation);
}

void tac_names_free(tac_federation *federation)
{
    tac_map_release(&tac_objects_in(federation)->reservations, free_reservation);
}
