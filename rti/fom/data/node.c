#include "fom/data/node.h"

tac_node tac_node_default(const tac_data_type *type)
{
    tac_node node = {.type = type, .bits = tac_data_is_scalar(type) ? type->default_bits : 0};
    if (type->element) {
        tac_node_resize(&node, type->least);
    } else if (type->parts.count) {
        node.count = type->kind == TAC_DATA_VARIANT ? 1 : type->parts.count;
        node.children = tac_allocate(node.count, sizeof *node.children);
        for (size_t i = 0; i < node.count; i++)
            node.children[i] = tac_node_default(type->parts.items[i].type);
        if (type->kind == TAC_DATA_VARIANT) {
            node.children[0].bits = type->default_bits;
            tac_node_choose(&node);
        }
    }
    return node;
}

void tac_node_release(tac_node *node)
{
    if (node->type && !tac_data_is_run(node->type))
        for (size_t i = 0; i < node->count; i++)
            tac_node_release(&node->children[i]);
    free(node->children);
    *node = (tac_node){0};
}

void tac_node_resize(tac_node *array, size_t count)
{
    const tac_data_type *element = array->type->element;
    if (tac_data_is_run(array->type)) {
        array->run = tac_reallocate(array->run, count + 1, element->width);
        for (size_t i = array->count; i < count; i++) {
            memset(array->run + i * element->width, 0, element->width);
            if (array->type->framing == TAC_DATA_TERMINATED)
                array->run[(i + 1) * element->width - 1] = ' ';
        }
    } else {
        for (size_t i = count; i < array->count; i++)
            tac_node_release(&array->children[i]);
        array->children = tac_reallocate(array->children, count + 1, sizeof *array->children);
        for (size_t i = array->count; i < count; i++)
            array->children[i] = tac_node_default(element);
    }
    array->count = count;
}

void tac_node_choose(tac_node *variant)
{
    const tac_data_part *chosen = tac_data_choose(variant->type, variant->children[0].bits);
    if (variant->count > 1)
        tac_node_release(&variant->children[1]);
    variant->count = chosen ? 2 : 1;
    variant->children = tac_reallocate(variant->children, 2, sizeof *variant->children);
    if (chosen)
        variant->children[1] = tac_node_default(chosen->type);
}

const tac_data_part *tac_node_part(const tac_node *node, size_t child)
{
    if (node->type->kind == TAC_DATA_VARIANT && child > 0)
        return tac_data_choose(node->type, node->children[0].bits);
    return node->type->element ? NULL : &node->type->parts.items[child];
}

tactus_status tac_node_inside(const tac_node *node, size_t child, tactus_status status,
                              tac_error *error)
{
    if (status == TACTUS_OK)
        return status;
    const tac_data_part *part = tac_node_part(node, child);
    if (part)
        return TAC_FAIL(error, status, ".%s%s", part->name, error->message);
    return TAC_FAIL(error, status, "[%zu]%s", child, error->message);
}

tactus_status tac_node_check_type(const tac_data_type *type, tactus_status failure,
                                  tac_error *error)
{
    return type->flaw ? TAC_FAIL(error, failure, ": %s", type->flaw) : TACTUS_OK;
}

tactus_status tac_node_check_count(const tac_data_type *type, size_t count, tactus_status failure,
                                   tac_error *error)
{
    if (count > 0 && type->element)
        TAC_TRY(tac_node_check_type(type->element, failure, error));
    size_t most = tac_data_is_run(type) || type->most < TAC_DATA_MOST_NODES ? type->most
                                                                            : TAC_DATA_MOST_NODES;
    if (count >= type->least && count <= most)
        return TACTUS_OK;
    return TAC_FAIL(error, failure, ": there are %zu elements, and %s has %s%zu", count, type->name,
                    type->least == most   ? ""
                    : count < type->least ? "at least "
                                          : "at most ",
                    count < type->least ? type->least : most);
}
