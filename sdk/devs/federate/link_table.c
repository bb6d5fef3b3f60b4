/* The link table as rows, as text and as a FOM module. */
#include "base/number.h"
#include "devs/federate/split.h"

#define INTERACTION(indent, name, order)                                                           \
    indent "<interactionClass>\n" indent "  <name>" name "</name>\n" indent                        \
           "  <sharing>PublishSubscribe</sharing>\n" indent                                        \
           "  <transportation>HLAreliable</transportation>\n" indent "  <order>" order             \
           "</order>\n"
#define PARAMETER(name, type)                                                                      \
    "          <parameter><name>" name "</name><dataType>" type "</dataType></parameter>\n"

/* clang-format off */
static const char fom_head[] =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
    "<objectModel xmlns=\"http://standards.ieee.org/IEEE1516-2010\">\n"
    "  <modelIdentification>\n"
    "    <name>DEVS links</name>\n"
    "    <type>FOM</type>\n"
    "    <version>1</version>\n"
    "  </modelIdentification>\n"
    "  <interactions>\n"
    "    <interactionClass>\n"
    "      <name>HLAinteractionRoot</name>\n"
    INTERACTION("      ", "DEVS", "TimeStamp")
    INTERACTION("        ", "Claim", "TimeStamp")
    PARAMETER("Rank", "HLAinteger64BE")
    "        </interactionClass>\n"
    INTERACTION("        ", "Notice", "Receive")
    PARAMETER("Kind", "HLAoctet")
    PARAMETER("Number", "HLAinteger64BE")
    PARAMETER("Text", "DEVSbytes")
    "        </interactionClass>\n"
    INTERACTION("        ", "Event", "TimeStamp")
    PARAMETER("Value", "DEVSbytes");

static const char fom_tail[] =
    "        </interactionClass>\n"
    "      </interactionClass>\n"
    "    </interactionClass>\n"
    "  </interactions>\n"
    "  <dataTypes>\n"
    "    <arrayDataTypes>\n"
    "      <arrayData>\n"
    "        <name>DEVSbytes</name>\n"
    "        <dataType>HLAoctet</dataType>\n"
    "        <cardinality>Dynamic</cardinality>\n"
    "        <encoding>RPRlengthlessArray</encoding>\n"
    "      </arrayData>\n"
    "    </arrayDataTypes>\n"
    "  </dataTypes>\n"
    "</objectModel>\n";
/* clang-format on */

/* A class's name is letters, digits and underscores, so no user's text needs escaping. */
void tac_plan_write_fom(const tac_plan *plan, tac_buffer *text)
{
    tac_map written = {0};
    tac_append_format(text, "%s", fom_head);
    for (size_t i = 0; i < plan->links.count; i++) {
        const char *name = plan->links.items[i].class_name;
        if (tac_map_get_name(&written, tac_text_bytes(name)))
            continue;
        tac_map_put_name(&written, name, &written);
        tac_append_format(
            text, INTERACTION("          ", "%s", "TimeStamp") "          </interactionClass>\n",
            name);
    }
    tac_append_format(text, "%s", fom_tail);
    tac_map_release(&written, NULL);
}

enum { COLUMNS = 8 };

typedef struct table_row {
    tactus_bytes cells[COLUMNS];
    char delay[TAC_NUMBER_TEXT_SIZE], lookahead[TAC_NUMBER_TEXT_SIZE];
} table_row;

/* Row zero is the heading. */
static void fill_row(table_row *row, const tac_plan *plan, size_t position)
{
    static const char *const heading[COLUMNS] = {"from",  "source event", "to",        "object",
                                                 "event", "delay",        "lookahead", "origin"};
    for (size_t i = 0; i < COLUMNS; i++)
        row->cells[i] = tac_text_bytes(heading[i]);
    if (!position)
        return;
    const tactus_devs_link *link = &plan->links.items[position - 1].row;
    const char *dot = strrchr(link->input, '.');
    const char *cells[COLUMNS] = {link->from,
                                  link->output,
                                  link->to,
                                  link->input,
                                  dot + 1,
                                  tac_format_double(link->delay, row->delay),
                                  tac_format_double(link->lookahead, row->lookahead),
                                  link->derived ? "cut" : "written"};
    for (size_t i = 0; i < COLUMNS; i++)
        row->cells[i] = tac_text_bytes(cells[i]);
    row->cells[3].size = (size_t)(dot - link->input);
}

static size_t width_of(tactus_bytes text)
{
    size_t width = 0;
    for (size_t i = 0; i < text.size; i++)
        width += (((const unsigned char *)text.data)[i] & 0xc0) != 0x80;
    return width;
}

static void write_table(const tac_plan *plan, tac_buffer *text)
{
    size_t widths[COLUMNS] = {0};
    table_row row;
    for (size_t i = 0; i <= plan->links.count; i++) {
        fill_row(&row, plan, i);
        for (size_t j = 0; j < COLUMNS; j++)
            widths[j] = width_of(row.cells[j]) > widths[j] ? width_of(row.cells[j]) : widths[j];
    }
    for (size_t i = 0; i <= plan->links.count; i++) {
        fill_row(&row, plan, i);
        for (size_t j = 0; j < COLUMNS; j++) {
            bool last = j + 1 == COLUMNS;
            tac_buffer_append(text, row.cells[j].data, row.cells[j].size);
            tac_append_format(text, "%*s", last ? 0 : (int)(widths[j] - width_of(row.cells[j]) + 2),
                              last ? "\n" : "");
        }
    }
}

static const void *keep_rows(const tac_plan *plan, tac_slab *slab)
{
    const tactus_devs_link **rows = tac_slab_take(slab, (plan->links.count + 1) * sizeof *rows);
    for (size_t i = 0; i < plan->links.count; i++) {
        tactus_devs_link *row = tac_slab_take(slab, sizeof *row);
        *row = plan->links.items[i].row;
        row->output = tac_slab_copy_text(slab, row->output);
        row->input = tac_slab_copy_text(slab, row->input);
        rows[i] = row;
    }
    return rows;
}

/* Gives the text that `write` makes, or the rows if that is null. */
static tactus_status describe(tactus_devs_split *split, tactus_devs_model *model,
                              void (*write)(const tac_plan *, tac_buffer *), bool wanted,
                              const void **result)
{
    if (!split)
        return TACTUS_INVALID_ARGUMENT;
    if (!wanted)
        return TAC_FAIL(&split->error, TACTUS_INVALID_ARGUMENT, "the result's pointer is null");
    tac_slab_release(&split->results);
    tactus_devs_simulator *simulator = tactus_devs_simulator_new();
    tac_plan plan = {0};
    tac_buffer text = {0};
    tactus_status status = tac_run_attach(simulator, model, NULL);
    if (status == TACTUS_OK)
        status = tac_plan_make(&plan, split, simulator, NULL);
    if (status != TACTUS_OK) {
        split->error = simulator->error;
    } else if (write) {
        write(&plan, &text);
        *result = tac_slab_copy_text(&split->results, (const char *)text.data);
    } else {
        *result = keep_rows(&plan, &split->results);
    }
    tac_buffer_release(&text);
    TAC_RELEASE(plan.links);
    tactus_devs_simulator_free(simulator);
    return status;
}

tactus_status tactus_devs_split_get_links(tactus_devs_split *split, tactus_devs_model *model,
                                          const tactus_devs_link *const **links)
{
    const void *result = NULL;
    TAC_TRY(describe(split, model, NULL, links != NULL, &result));
    *links = result;
    return TACTUS_OK;
}

tactus_status tactus_devs_split_format_links(tactus_devs_split *split, tactus_devs_model *model,
                                             const char **text)
{
    const void *result = NULL;
    TAC_TRY(describe(split, model, write_table, text != NULL, &result));
    *text = result;
    return TACTUS_OK;
}

tactus_status tactus_devs_split_format_fom(tactus_devs_split *split, tactus_devs_model *model,
                                           const char **text)
{
    const void *result = NULL;
    TAC_TRY(describe(split, model, tac_plan_write_fom, text != NULL, &result));
    *text = result;
    return TACTUS_OK;
}
