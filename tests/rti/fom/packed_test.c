#include "fom/support.h"

TestSuite(packed, .timeout = 120);

static tactus_status send_model(tactus_fom *receiver, const tactus_fom *sender)
{
    tac_buffer packed = {0};
    tac_fom_pack(sender, &packed);
    tactus_status status =
        tac_fom_merge_packed(receiver, tac_buffer_bytes(&packed), &receiver->error);
    tac_buffer_release(&packed);
    return status;
}

/* Compares what the state machines read, and so does not rely on the packer. */
static void assert_same_tree(const tac_fom_tree *a, const tac_fom_tree *b)
{
    bool same = a->classes.count == b->classes.count && a->members.count == b->members.count;
    for (size_t id = 1; same && id < a->classes.count; id++) {
        const tac_fom_class *x = &a->classes.items[id], *y = &b->classes.items[id];
        same = !strcmp(x->name, y->name) && x->parent == y->parent &&
               x->timestamp_order == y->timestamp_order;
    }
    for (size_t id = 1; same && id < a->members.count; id++) {
        const tac_fom_member *x = &a->members.items[id], *y = &b->members.items[id];
        same = !strcmp(x->name, y->name) && x->owner == y->owner &&
               x->timestamp_order == y->timestamp_order;
    }
    cr_assert(same);
}

/* Few names, so that modules overlap, fill in what others left open, and sometimes conflict. */
static tactus_fom *random_module(unsigned *seed)
{
    static const char *const travels[] = {"", "", "", "", "reliable timestamp", "reliable receive"};
    const char *travel[4];
    char names[6];
    for (size_t i = 0; i < TAC_COUNT(travel); i++)
        travel[i] = travels[(size_t)rand_r(seed) % TAC_COUNT(travels)];
    for (size_t i = 0; i < TAC_COUNT(names); i++)
        names[i] = (char)('A' + rand_r(seed) % 3);
    char *text = tac_format("(FED (objects (class ObjectRoot (attribute privilegeToDelete %s)"
                            "(class %c (class %c (attribute %c %s)))))"
                            "(interactions (class %c %s (class %c %s (parameter %c)))))",
                            travel[0], names[0], names[1], names[2], travel[1], names[3], travel[2],
                            names[4], travel[3], names[5]);
    tactus_fom *fom = model_of(text);
    free(text);
    return fom;
}

Test(packed, members_that_join_at_any_time_share_the_ids_and_orders_of_the_executive)
{
    enum { JOINS = 8 };
    int refusals = 0;
    for (unsigned run = 1; run <= 60; run++) {
        unsigned seed = run;
        tactus_fom *executive = tac_fom_new(), *members[JOINS];
        for (int join = 0; join < JOINS; join++) {
            tactus_fom *module = random_module(&seed);
            refusals += send_model(executive, module) == TACTUS_INCONSISTENT_FDD;
            tac_fom_free(module);
            members[join] = tac_fom_new();
            for (int i = 0; i <= join; i++) {
                cr_assert_eq(send_model(members[i], executive), TACTUS_OK, "seed %u", run);
                assert_same_tree(&members[i]->objects, &executive->objects);
                assert_same_tree(&members[i]->interactions, &executive->interactions);
            }
        }
        for (int i = 0; i < JOINS; i++) {
            cr_assert(same_model(members[i], executive), "seed %u", run);
            tac_fom_free(members[i]);
        }
        tac_fom_free(executive);
    }
    cr_assert_gt(refusals, 0);
}

Test(packed, a_conflict_between_two_federates_names_the_files_of_both)
{
    tactus_fom *executive = tac_fom_new(), *one = tac_fom_new(), *two = tac_fom_new();
    char path[600] = "";
    memset(path, 'd', 500);
    memcpy(path + 500, "/\ttwo.fed", 10);
    load(one, "one.fed", "(FED\n(interactions (class I reliable receive)))");
    load(two, path, "(FED\n\n(interactions (class I reliable timestamp)))");
    cr_assert_eq(send_model(executive, one), TACTUS_OK);
    cr_assert_eq(send_model(executive, two), TACTUS_INCONSISTENT_FDD);
    cr_assert(strstr(executive->error.message,
                     "d/?two.fed:3: interaction class HLAinteractionRoot.I "
                     "has order TimeStamp, but one.fed:2 gives it Receive"));
    tac_fom_free(executive);
    tac_fom_free(one);
    tac_fom_free(two);
}

Test(packed, any_bytes_are_refused_whole_or_give_a_model_that_can_be_sent_on)
{
    unsigned seed = 1;
    tactus_fom *base = random_module(&seed), *sent = tac_fom_new();
    tac_error error;
    cr_assert_eq(tac_fom_merge(sent, base, &error), TACTUS_OK);
    load(sent, "second",
         MODULE(OBJECTS(CLASS(
             "X", CLASS("Y", ATTRIBUTE("z", TAG("dataType", "T") TAG("order", "TimeStamp")))))));
    tac_buffer packed = {0};
    tac_fom_pack(sent, &packed);
    int accepted = 0;
    for (int round = 0; round < 20000; round++) {
        size_t size;
        uint8_t *bytes = mutate(tac_buffer_bytes(&packed), &seed, &size);
        tactus_fom *fom = tac_fom_new(), *member = tac_fom_new();
        tac_fom_merge(fom, base, &error);
        bool ok = tac_fom_merge_packed(fom, (tactus_bytes){bytes, size}, &error) == TACTUS_OK;
        accepted += ok;
        if (ok ? send_model(member, fom) != TACTUS_OK || !same_model(member, fom)
               : !same_model(fom, base))
            cr_assert_fail("round %d", round);
        tac_fom_free(fom);
        tac_fom_free(member);
        free(bytes);
    }
    cr_assert(accepted > 0 && accepted < 10000, "%d", accepted);
    for (size_t size = 0; size < packed.size; size++)
        cr_assert_eq(tac_fom_merge_packed(base, (tactus_bytes){packed.data, size}, &error),
                     TACTUS_ERROR_READING_FDD);
    tac_buffer_release(&packed);
    tac_fom_free(base);
    tac_fom_free(sent);
}
