/* Federations on published FOMs, which are not part of the project and may be absent. */
#include "support/player.h"

#include <glob.h>
#include <tactus/encoding.h>
#include <unistd.h>

TestSuite(standard_foms, .timeout = SUITE_TIMEOUT);

static void open_stage_on(const char *pattern, tactus_time_type time_type, const char *other)
{
    glob_t modules;
    if (glob(source_path(pattern), 0, NULL, &modules) != 0)
        cr_skip_test("%s is absent", pattern);
    start_executive(NULL);
    create_federation((tactus_federation_options){.fom_modules = (const char **)modules.gl_pathv,
                                                  .time_type = time_type,
                                                  .roster = WORDS("test", other)});
    globfree(&modules);
}

static tactus_object_class object_class(const char *name)
{
    tactus_object_class handle;
    OK(tactus_get_object_class_handle(me.rti, name, &handle));
    return handle;
}

static tactus_attribute attribute(const char *class_name, const char *name)
{
    tactus_attribute handle;
    OK(tactus_get_attribute_handle(me.rti, object_class(class_name), name, &handle));
    return handle;
}

static tactus_interaction_class weapon_fire(tactus_parameter *mission)
{
    tactus_interaction_class handle;
    OK(tactus_get_interaction_class_handle(me.rti, "WeaponFire", &handle));
    OK(tactus_get_parameter_handle(me.rti, handle, "FireMissionIndex", mission));
    return handle;
}

enum { UPDATES = 25, MISSION = 4711 };

/* A SpatialVariantStruct for a static entity: its discriminant, its location, whether it is frozen,
 * and its orientation. */
static size_t encode_spatial(uint8_t bytes[64], size_t update)
{
    size_t size;
    tactus_encoder encoder = tactus_encoder_start(bytes, 64);
    tactus_write_octet(&encoder, 1);
    for (int axis = 0; axis < 3; axis++)
        tactus_write_float64_be(&encoder, 4e6 + 250.0 * (double)update * axis);
    tactus_write_octet(&encoder, 0);
    for (int angle = 0; angle < 3; angle++)
        tactus_write_float32_be(&encoder, 0.5F);
    OK(tactus_encoder_finish(&encoder, &size));
    return size;
}

ROLE(flies_and_fires)
{
    tactus_object fighter;
    tactus_parameter mission;
    uint8_t spatial[64], afterburner = 1;
    join_bare(NEITHER, tactus_no_time());
    tactus_object_class aircraft = object_class("BaseEntity.PhysicalEntity.Platform.Aircraft");
    OK(tactus_publish_object_class_attributes(me.rti, aircraft, NULL, 0));
    OK(tactus_publish_interaction_class(me.rti, weapon_fire(&mission)));
    OK(tactus_wait_until_ready(me.rti, PATIENCE));
    OK(tactus_register_named_object(me.rti, aircraft, "Viper", PATIENCE, &fighter));
    for (size_t update = 1; update <= UPDATES; update++) {
        tactus_attribute_value values[] = {
            {attribute("Aircraft", "AfterburnerOn"), &afterburner, 1},
            {attribute("Aircraft", "Spatial"), spatial, encode_spatial(spatial, update)}};
        OK(tactus_update_attribute_values(me.rti, fighter, values, 2, tactus_no_time(), NULL));
    }
    tactus_encoded index = tactus_encode_unsigned32_be(MISSION);
    tactus_parameter_value value = {mission, index.data, index.size};
    OK(tactus_send_interaction(me.rti, weapon_fire(&mission), &value, 1, tactus_no_time(), NULL));
}

static void expect_next_position(const tactus_reflection *update)
{
    uint8_t expected[64];
    size_t size = encode_spatial(expected, me.received);
    EXPECT(update->received_order == TACTUS_ORDER_RECEIVE);
    EXPECT(update->count == 1, "a base entity has no afterburner");
    EXPECT(update->values[0].attribute.id == attribute("BaseEntity", "Spatial").id);
    EXPECT(update->values[0].size == size && !memcmp(update->values[0].data, expected, size));
}

static void expect_the_mission(const tactus_interaction *fire)
{
    tactus_parameter mission;
    EXPECT(me.received == UPDATES + 1);
    EXPECT(fire->interaction_class.id == weapon_fire(&mission).id && fire->count == 1);
    EXPECT(fire->values[0].parameter.id == mission.id && fire->values[0].size == 4);
    EXPECT(memcmp(fire->values[0].data, (uint8_t[]){0, 0, MISSION >> 8, MISSION & 255}, 4) == 0);
}

SCENARIO(standard_foms, rpr_aircraft_is_seen_as_a_base_entity_and_its_weapon_fire_is_heard)
{
    tactus_parameter mission;
    open_stage_on("../shared/foms/rpr2/RPR-*.xml", TACTUS_TIME_FLOAT64, "fighter");
    START(flies_and_fires, "fighter");
    me.on_reflection = expect_next_position;
    me.on_interaction = expect_the_mission;
    join_bare(NEITHER, tactus_no_time());
    OK(tactus_subscribe_object_class_attributes(me.rti, object_class("BaseEntity"), NULL, 0));
    OK(tactus_subscribe_interaction_class(me.rti, weapon_fire(&mission)));
    OK(tactus_wait_until_ready(me.rti, PATIENCE));
    EXPECT_TEXT(await_log("removed"), "discovered Viper as BaseEntity; removed Viper");
    EXPECT(me.received == UPDATES + 1, "%zu", me.received);
}

/* The Space FOM counts time in microseconds. */
enum { FRAME = 250000, FRAMES = 40, STATE_NUMBERS = 14 };

static void expect_state_of_next_frame(const tactus_reflection *update)
{
    EXPECT(update->received_order == TACTUS_ORDER_TIMESTAMP);
    EXPECT(update->time.type == TACTUS_TIME_INT64 &&
           update->time.i64 == (int64_t)me.received * FRAME);
    EXPECT(update->count == 1);
    tactus_decoder decoder = tactus_decoder_start(update->values[0].data, update->values[0].size);
    for (size_t number = 0; number < STATE_NUMBERS; number++)
        EXPECT(tactus_read_float64_le(&decoder) == (double)(me.received * 100 + number));
    OK(tactus_decoder_finish(&decoder));
}

static void exchange_states(const char *own, const char *watched)
{
    tactus_object object;
    me.on_reflection = expect_state_of_next_frame;
    join_bare(BOTH, tactus_int64(FRAME));
    OK(tactus_publish_object_class_attributes(me.rti, object_class(own), NULL, 0));
    OK(tactus_subscribe_object_class_attributes(me.rti, object_class(watched), NULL, 0));
    OK(tactus_wait_until_ready(me.rti, PATIENCE));
    OK(tactus_register_named_object(me.rti, object_class(own), own, PATIENCE, &object));
    for (size_t frame = 1; frame <= FRAMES; frame++) {
        uint8_t state[8 * STATE_NUMBERS];
        tactus_attribute_value value = {attribute(own, "state"), state, sizeof state};
        tactus_encoder encoder = tactus_encoder_start(state, sizeof state);
        for (size_t number = 0; number < STATE_NUMBERS; number++)
            tactus_write_float64_le(&encoder, (double)(frame * 100 + number));
        tactus_time time = tactus_int64((int64_t)frame * FRAME);
        OK(tactus_update_attribute_values(me.rti, object, &value, 1, time, NULL));
        advance(time);
        EXPECT(me.received == frame, "%zu at frame %zu", me.received, frame);
    }
}

ROLE(flies_a_lander)
{
    exchange_states("DynamicalEntity", "ReferenceFrame");
}

SCENARIO(standard_foms, space_fom_states_arrive_in_timestamp_order_on_int64_time)
{
    open_stage_on("../shared/foms/spacefom/*.xml", TACTUS_TIME_INT64, "lander");
    START(flies_a_lander, "lander");
    exchange_states("ReferenceFrame", "PhysicalEntity");
    const char *log = take_log();
    EXPECT(strstr(log, "discovered DynamicalEntity as PhysicalEntity"), "%s", log);
}
