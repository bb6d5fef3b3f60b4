/* The FOM's modules, as the federates have read them. Like the model, they only grow, and a restore
 * leaves them alone. */
#include "base/reader.h"
#include "fom/write_xml.h"
#include "services/management/internal.h"

/* A federation's part. */
typedef struct shelf {
    TAC_VECTOR(tac_fom_module) modules; /* a text is empty if it was beyond the limit */
    tac_fom_module mim;                 /* zeros for the standard's */
    size_t size;
} shelf;

/* A session's part. */
typedef struct bringer {
    tac_buffer list; /* of its last modules frame, until that has been taken in */
    bool for_join;
    TAC_VECTOR(size_t) places;      /* on the shelf, of the modules that it has joined with */
    TAC_VECTOR(char *) designators; /* its own for those */
} bringer;

static shelf *shelf_of(const tac_federation *federation)
{
    return TAC_PART(tac_fedex_modules_service, federation, federation);
}

static bringer *bringer_of(const tac_session *session)
{
    return TAC_PART(tac_fedex_modules_service, session, session);
}

typedef struct entry {
    tactus_bytes designator, text;
    bool is_mim;
} entry;

static bool read_entry(tac_reader *reader, entry *it)
{
    if (reader->left == 0)
        return false;
    it->designator = tac_read_bytes(reader);
    it->text = tac_read_bytes(reader);
    it->is_mim = tac_read_uint(reader);
    return !reader->failed;
}

static void on_modules(tac_session *session, const tac_modules_frame *frame)
{
    tac_reader reader = tac_reader_of(frame->list);
    size_t count = 0;
    for (entry it; read_entry(&reader, &it);)
        count++;
    if (reader.failed || count > TAC_FOM_MOST_MODULES ||
        frame->list.size > session->fedex->limits.fom_size) {
        tac_reject(session, "its list of modules is malformed, or beyond the limits");
        return;
    }
    bringer *part = bringer_of(session);
    tac_buffer_release(&part->list);
    tac_buffer_append(&part->list, frame->list.data, frame->list.size);
    part->for_join = frame->for_join;
}

static bool is_same(const tac_fom_module *module, const entry *it)
{
    return *module->text && it->text.size
               ? tac_bytes_equal(tac_text_bytes(module->text), it->text)
               : tac_bytes_equal(tac_text_bytes(module->designator), it->designator);
}

/* False if there is no room even for its designator. */
static bool copy_entry(tac_federation *federation, const entry *it, tac_fom_module *module)
{
    shelf *all = shelf_of(federation);
    size_t room = federation->fedex->limits.fom_size - all->size;
    if (it->designator.size > room || all->modules.count >= TAC_FOM_MOST_MODULES) {
        tac_log_line(federation->fedex->log, TACTUS_LOG_WARNING,
                     "the federation %s has too many FOM modules for the MOM to list them all",
                     federation->name);
        return false;
    }
    size_t kept = it->text.size <= room - it->designator.size ? it->text.size : 0;
    all->size += it->designator.size + kept;
    *module = (tac_fom_module){tac_copy_bytes(it->designator.data, it->designator.size),
                               tac_copy_bytes(it->text.data, kept)};
    return true;
}

/* Returns the module's place, or the count of modules if it has none. */
static size_t shelve(tac_federation *federation, const entry *it)
{
    shelf *all = shelf_of(federation);
    size_t place = 0;
    while (place < all->modules.count && !is_same(&all->modules.items[place], it))
        place++;
    tac_fom_module module;
    if (place == all->modules.count && copy_entry(federation, it, &module))
        TAC_PUSH(all->modules, module);
    return place;
}

static void take_creators(tac_session *session, tac_federation *federation)
{
    bringer *part = bringer_of(session);
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&part->list));
    for (entry it; read_entry(&reader, &it);) {
        if (it.is_mim && !shelf_of(federation)->mim.designator)
            copy_entry(federation, &it, &shelf_of(federation)->mim);
        else
            shelve(federation, &it);
    }
    tac_buffer_release(&part->list);
    tac_announce_change(federation, 0, TAC_NAMES("HLAFOMmoduleDesignatorList", "HLAcurrentFDD"));
}

static tactus_status creating(tac_session *session, tac_federation *federation,
                              const tac_create_frame *frame, tac_error *error)
{
    (void)frame, (void)error;
    if (!bringer_of(session)->for_join)
        take_creators(session, federation);
    return TACTUS_OK;
}

static void forget_own(bringer *part)
{
    for (size_t i = 0; i < part->designators.count; i++)
        free(part->designators.items[i]);
    TAC_RELEASE(part->designators);
    TAC_RELEASE(part->places);
}

static void joined(tac_member *member, tactus_bytes model)
{
    (void)model;
    bringer *part = bringer_of(member->session);
    const shelf *all = shelf_of(member->federation);
    size_t before = all->modules.count;
    forget_own(part);
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&part->list));
    for (entry it; read_entry(&reader, &it);) {
        size_t place = shelve(member->federation, &it);
        bool is_new = place < all->modules.count;
        for (size_t i = 0; i < part->places.count; i++)
            is_new &= part->places.items[i] != place;
        if (!is_new)
            continue;
        TAC_PUSH(part->places, place);
        TAC_PUSH(part->designators, tac_copy_bytes(it.designator.data, it.designator.size));
    }
    tac_buffer_release(&part->list);
    if (all->modules.count != before)
        tac_announce_change(member->federation, 0,
                            TAC_NAMES("HLAFOMmoduleDesignatorList", "HLAcurrentFDD"));
}

/* As an HLAunicodeString, a text takes at most twice its bytes. */
static bool fits_message(const tac_federation *federation, const char *text)
{
    return 2 * strlen(text) <= federation->fedex->limits.message_size;
}

static void describe_model(const tac_federation *federation, tac_mom_draft *draft)
{
    char *text = tac_fom_write_xml(federation->fom, federation->name);
    if (!fits_message(federation, text)) {
        tac_log_line(federation->fedex->log, TACTUS_LOG_WARNING,
                     "HLAcurrentFDD of %s is reflected empty: it is beyond the limit message_size",
                     federation->name);
        *text = '\0';
    }
    tac_mom_text(draft, text);
    free(text);
}

const char *tac_mim_designator(const tac_federation *federation)
{
    const char *given = shelf_of(federation)->mim.designator;
    return given ? given : "HLAstandardMIM";
}

void tac_describe_modules(const tac_federation *federation, const tac_member *member,
                          tac_mom_draft *draft)
{
    const shelf *all = shelf_of(federation);
    const bringer *own = member ? bringer_of(member->session) : NULL;
    bool wanted = tac_mom_list(draft, "HLAFOMmoduleDesignatorList");
    for (size_t i = 0; wanted && i < (own ? own->places.count : all->modules.count); i++) {
        tac_mom_item(draft);
        tac_mom_text(draft, own ? own->designators.items[i] : all->modules.items[i].designator);
    }
    if (tac_mom_value(draft, "HLAcurrentFDD"))
        describe_model(federation, draft);
}

static bool check_text(const tac_mom_request *asked, const char *text)
{
    bool fits = fits_message(asked->sender->federation, text);
    if (!*text || !fits)
        tac_refuse_request(asked, false, "the module's text is beyond the executive's limit %s",
                           fits ? "fom_size" : "message_size");
    return *text && fits;
}

void tac_serve_module(const tac_mom_request *asked, unsigned of_federate)
{
    const shelf *all = shelf_of(asked->sender->federation);
    const bringer *own = bringer_of(asked->subject->session);
    size_t count = of_federate ? own->places.count : all->modules.count;
    uint32_t index = 0;
    if (!tac_read_number_parameter(asked, "HLAFOMmoduleIndicator", INT32_MAX, &index))
        return;
    if (index >= count) {
        tac_refuse_request(asked, true,
                           "HLAFOMmoduleIndicator is %u and counts from 0, and there are %zu "
                           "module(s)",
                           index, count);
        return;
    }
    const char *text = all->modules.items[of_federate ? own->places.items[index] : index].text;
    if (!check_text(asked, text))
        return;
    tac_mom_draft draft = tac_start_report(
        asked->subject, of_federate ? TAC_MOM_REPORT("FOMmoduleData")
                                    : "HLAfederation.HLAreport.HLAreportFOMmoduleData");
    TAC_MOM_PUT(&draft, "HLAFOMmoduleIndicator", number, index);
    TAC_MOM_PUT(&draft, "HLAFOMmoduleData", text, text);
    tac_answer(asked, &draft);
}

static char *write_standard_mim(const tactus_fom *model)
{
    bool hla4 = tac_mom_class(&model->interactions, TAC_MOM_REPORT("DirectedInteractionsSent"));
    tactus_fom *fom = tac_fom_new();
    tac_mom_declare(fom, hla4 ? TAC_MOM_HLA4 : TAC_MOM_WHOLE);
    char *text = tac_fom_write_xml(fom, "HLAstandardMIM");
    tac_fom_free(fom);
    return text;
}

void tac_serve_mim(const tac_mom_request *asked)
{
    const char *given = shelf_of(asked->sender->federation)->mim.text;
    char *text = given ? tac_copy_text(given) : write_standard_mim(asked->sender->federation->fom);
    if (check_text(asked, text)) {
        tac_mom_draft draft =
            tac_start_report(asked->subject, "HLAfederation.HLAreport.HLAreportMIMdata");
        TAC_MOM_PUT(&draft, "HLAMIMdata", text, text);
        tac_answer(asked, &draft);
    }
    free(text);
}

static void replaced(tac_federation *past, tac_federation *restored)
{
    *shelf_of(restored) = *shelf_of(past);
    *shelf_of(past) = (shelf){0};
}

static void closing(tac_session *session)
{
    forget_own(bringer_of(session));
    tac_buffer_release(&bringer_of(session)->list);
}

static void free_federation(tac_federation *federation)
{
    shelf *all = shelf_of(federation);
    TAC_PUSH(all->modules, all->mim);
    for (size_t i = 0; i < all->modules.count; i++) {
        free(all->modules.items[i].designator);
        free(all->modules.items[i].text);
    }
    TAC_RELEASE(all->modules);
}

tac_fedex_service tac_fedex_modules_service = {
    .sizes = {.session = sizeof(bringer), .federation = sizeof(shelf)},
    .handlers = {.modules = on_modules},
    .creating = creating,
    .claimed = take_creators,
    .joined = joined,
    .replaced = replaced,
    .closing = closing,
    .free_federation = free_federation,
};
