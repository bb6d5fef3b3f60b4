/* A federate that left in silence would let the others run on to a wrong result. So linked
 * federates tell each other which model they run, and why they leave. */
#include "devs/federate/federate.h"

#include "support/hash.h"

typedef enum notice_kind {
    GREETING, /* the digest, and the outermost model's name */
    SUSPECT,  /* a path: a member of a zero-delay loop */
    FAILURE,  /* the status and the message */
    FAREWELL  /* the bits of the time at which it stopped */
} notice_kind;

enum { MOST_SUSPECTS_TOLD = 64 };

typedef struct peer {
    const char *name;
    bool feeds_this_one; /* by a cut coupling */
} peer;

static peer *add_peer(tac_devs_federate *self, const char *name)
{
    peer *known = tac_map_get_name(&self->peers, tac_text_bytes(name));
    if (known)
        return known;
    known = tac_slab_take(&self->simulator->slab, sizeof *known);
    known->name = tac_slab_copy_text(&self->simulator->slab, name);
    tac_map_put_name(&self->peers, known->name, known);
    return known;
}

static uint64_t digest_model(const tactus_devs_simulator *simulator, const tactus_devs_split *split)
{
    uint64_t digest = tac_hash_word(tac_hash_word(0, simulator->options.seed), simulator->classic);
    const tactus_devs_model *root = simulator->tree->root;
    for (const tactus_devs_model *model = root; model; model = tac_walk_next(root, model))
        if (model->form == TAC_ATOMIC)
            digest = tac_hash_text(tac_hash_word(digest, tac_model_path_hash(model)),
                                   split->federates.items[model->place - 1]);
    return digest;
}

void tac_notices_prepare(tac_devs_federate *self, const tac_plan *plan,
                         const tactus_devs_split *split)
{
    self->is_split = plan->is_split;
    if (plan->is_split)
        self->digest = digest_model(self->simulator, split);
    bool is_linked = false;
    for (size_t i = 0; i < plan->links.count; i++) {
        const tac_devs_link *link = &plan->links.items[i];
        const tactus_devs_link *row = &link->row;
        bool ends_here = strcmp(row->to, self->name) == 0;
        is_linked |= ends_here || strcmp(row->from, self->name) == 0;
        add_peer(self, row->from)->feeds_this_one |= ends_here && row->derived;
        add_peer(self, row->to);
        if (!row->derived)
            continue;
        self->digest = tac_hash_text(tac_hash_text(self->digest, row->output), row->input);
        self->digest = tac_hash_word(tac_hash_double(self->digest, row->lookahead),
                                     tac_port_declaration(link->source)->size);
    }
    if (!is_linked)
        tac_map_release(&self->peers, NULL);
}

tactus_status tac_notices_open(tac_devs_federate *self)
{
    if (!self->peers.count)
        return TACTUS_OK;
    tactus_federate *rti = self->rti;
    tactus_interaction_class notice;
    TAC_RTI(self, tactus_get_interaction_class_handle(rti, TAC_NOTICE_CLASS, &notice));
    TAC_RTI(self, tactus_get_parameter_handle(rti, notice, "Kind", &self->notice_kind));
    TAC_RTI(self, tactus_get_parameter_handle(rti, notice, "Number", &self->notice_number));
    TAC_RTI(self, tactus_get_parameter_handle(rti, notice, "Text", &self->notice_text));
    TAC_RTI(self, tactus_publish_interaction_class(rti, notice));
    TAC_RTI(self, tactus_subscribe_interaction_class(rti, notice));
    self->notice_class = notice;
    return TACTUS_OK;
}

static void tell(tac_devs_federate *self, notice_kind kind, uint64_t number, const char *text)
{
    if (!self->notice_class.id)
        return;
    tactus_encoded encoded = tactus_encode_unsigned64_be(number);
    tactus_parameter_value values[] = {{self->notice_kind, &(uint8_t){kind}, 1},
                                       {self->notice_number, encoded.data, encoded.size},
                                       {self->notice_text, text, strlen(text)}};
    (void)tac_federate_check(self,
                             tactus_send_interaction(self->rti, self->notice_class, values,
                                                     TAC_COUNT(values), tactus_no_time(), NULL));
}

void tac_notices_greet(tac_devs_federate *self)
{
    if (self->is_split)
        tell(self, GREETING, self->digest, self->simulator->tree->root->name);
}

void tac_notices_tell_suspects(tac_devs_federate *self)
{
    const tac_map *suspects = &self->simulator->suspects;
    if (!self->is_split || suspects->count == self->suspects_told ||
        suspects->count > MOST_SUSPECTS_TOLD)
        return;
    self->suspects_told = suspects->count;
    size_t position = 0;
    for (const tactus_devs_model *model; (model = tac_map_next(suspects, &position));)
        if (model->context)
            tell(self, SUSPECT, 0, tactus_devs_model_path(model));
}

void tac_notices_take_leave(tac_devs_federate *self)
{
    const tactus_devs_simulator *simulator = self->simulator;
    double horizon = tac_advance_horizon(self);
    uint64_t bits;
    memcpy(&bits, &horizon, sizeof bits);
    if (simulator->failure == TACTUS_OK)
        tell(self, FAREWELL, bits, "");
    else if (!self->failure_is_known)
        tell(self, FAILURE, simulator->failure, simulator->failure_message.message);
}

static void take_suspect(tactus_devs_simulator *simulator, tactus_bytes path)
{
    tactus_devs_model *model = tac_model_at_path(simulator->tree->root, path);
    if (!model)
        return;
    simulator->observed |= TAC_ON_WATCH;
    tac_map_put(&simulator->suspects, model->rank, model);
}

static void take_farewell(tac_devs_federate *self, const peer *sender, uint64_t bits)
{
    double horizon;
    memcpy(&horizon, &bits, sizeof horizon);
    if (sender->feeds_this_one && horizon < self->horizon) {
        self->horizon = horizon;
        self->quitter = sender->name;
    }
}

void tac_notices_take(tac_devs_federate *self, const tactus_interaction *notice)
{
    tactus_devs_simulator *simulator = self->simulator;
    const tactus_parameter_value *values = notice->values;
    const char *name = "";
    uint64_t number = 0;
    (void)tactus_get_federate_name(self->rti, notice->sender, &name);
    const peer *sender = tac_map_get_name(&self->peers, tac_text_bytes(name));
    if (!sender || notice->count != 3 || values[0].size != 1 ||
        tactus_decode_unsigned64_be(values[1].data, values[1].size, &number) != TACTUS_OK)
        return;
    tactus_bytes text = {values[2].size ? values[2].data : "", values[2].size};
    switch (*(const uint8_t *)values[0].data) {
    case GREETING:
        if (tac_bytes_equal(text, tac_text_bytes(simulator->tree->root->name)) &&
            number != self->digest)
            tac_run_fail(simulator, TACTUS_INVALID_SPLIT, NULL,
                         "the federates \"%s\" and \"%s\" differ in the model, the split, the seed "
                         "or the formalism",
                         self->name, name);
        break;
    case SUSPECT: take_suspect(simulator, text); break;
    case FAILURE:
        self->failure_is_known |= simulator->failure == TACTUS_OK;
        tac_run_fail(simulator, TACTUS_FEDERATE_FAILED, NULL,
                     "the federate \"%s\" has failed: %.*s", name, (int)text.size,
                     (const char *)text.data);
        break;
    case FAREWELL: take_farewell(self, sender, number); break;
    default: break;
    }
}

void tac_notices_take_loss(tac_devs_federate *self, const char *federate)
{
    if (!tac_map_get_name(&self->peers, tac_text_bytes(federate)))
        return;
    self->failure_is_known |= self->simulator->failure == TACTUS_OK;
    tac_run_fail(self->simulator, TACTUS_FEDERATE_FAILED, NULL, "the federate \"%s\" is lost",
                 federate);
}
