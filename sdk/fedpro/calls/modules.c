#include "fedpro/calls/modules.h"

#include "fedpro/calls/values.h"

#include <ctype.h>
#include <zip.h>

typedef struct module_reading {
    tool_ambassador *self;
    tactus_fom *fom;
    size_t room; /* for what is yet to be unzipped */
} module_reading;

static tactus_status read_text(const module_reading *reading, const char *name, tactus_bytes text)
{
    tactus_status status = tactus_fom_load_text(reading->fom, text.size ? text.data : "", text.size,
                                                *name ? name : "a module");
    if (status == TACTUS_OK)
        return status;
    return TOOL_FAIL(reading->self, status, "%s", tactus_fom_error_message(reading->fom));
}

/* It goes by the bytes that come out, since the size that an archive states may be false. */
static tactus_status read_entry(module_reading *reading, zip_t *archive, zip_uint64_t index)
{
    enum { PIECE = 64 << 10 };
    const char *name = zip_get_name(archive, index, 0);
    zip_file_t *file = zip_fopen_index(archive, index, 0);
    if (!file)
        return TOOL_FAIL(reading->self, TACTUS_ERROR_READING_FDD, "cannot unzip '%s': %s", name,
                         zip_strerror(archive));
    tac_buffer text = {0};
    zip_int64_t got = 0;
    while (text.size <= reading->room &&
           (got = zip_fread(file, tac_buffer_reserve(&text, PIECE), PIECE)) > 0)
        text.size += (size_t)got;
    tactus_status status;
    if (got < 0) {
        status = TOOL_FAIL(reading->self, TACTUS_ERROR_READING_FDD, "cannot unzip '%s': %s", name,
                           zip_file_strerror(file));
    } else if (text.size > reading->room) {
        status = TOOL_FAIL(reading->self, TACTUS_ERROR_READING_FDD,
                           "with '%s', the modules of this call unzip to more than %d MiB", name,
                           TOOL_MOST_UNZIPPED >> 20);
    } else {
        reading->room -= text.size;
        status = read_text(reading, name, tac_buffer_bytes(&text));
    }
    zip_fclose(file);
    tac_buffer_release(&text);
    return status;
}

static tactus_status read_archive(module_reading *reading, zip_t *archive)
{
    size_t files = 0;
    zip_uint64_t found = 0;
    for (zip_int64_t i = 0; i < zip_get_num_entries(archive, 0); i++) {
        const char *name = zip_get_name(archive, (zip_uint64_t)i, 0);
        if (name && (!*name || name[strlen(name) - 1] != '/')) {
            files++;
            found = (zip_uint64_t)i;
        }
    }
    if (files == 1)
        return read_entry(reading, archive, found);
    return TOOL_FAIL(reading->self, TACTUS_ERROR_READING_FDD,
                     "a zipped module holds one file, and this holds %zu", files);
}

static tactus_status read_zip(module_reading *reading, ProtobufCBinaryData bytes)
{
    zip_error_t error;
    zip_error_init(&error);
    zip_source_t *source = zip_source_buffer_create(bytes.data, bytes.len, 0, &error);
    zip_t *archive = source ? zip_open_from_source(source, ZIP_RDONLY, &error) : NULL;
    tactus_status status = archive
                               ? read_archive(reading, archive)
                               : TOOL_FAIL(reading->self, TACTUS_ERROR_READING_FDD,
                                           "cannot unzip a module: %s", zip_error_strerror(&error));
    if (archive)
        zip_discard(archive);
    else
        zip_source_free(source);
    zip_error_fini(&error);
    return status;
}

/* The two clients of 2010 want different names for a module's exceptions, and neither says which it
 * is. Java's zips what is not small, leaves out a file's folder, and has a scheme in every URL. */
static bool is_from_cpp(const Pb__Module *module)
{
    enum { MOST_UNZIPPED_BY_JAVA = 1024 };
    if (module->form_case == PB__MODULE__FORM_FILE)
        return module->file->data.len > MOST_UNZIPPED_BY_JAVA || strpbrk(module->file->name, "/\\");
    if (module->form_case != PB__MODULE__FORM_URL)
        return false;
    size_t scheme = 0;
    while (isalpha((unsigned char)module->url[scheme]))
        scheme++;
    return scheme < 2 || module->url[scheme] != ':' || strncmp(module->url, "file://", 7) == 0;
}

static tactus_status read_module(module_reading *reading, const Pb__Module *module)
{
    if (!module || !module->form_case)
        return TOOL_FAIL(reading->self, TACTUS_COULD_NOT_OPEN_FDD, "a module has no content");
    reading->self->is_in_cpp |= is_from_cpp(module);
    if (module->form_case == PB__MODULE__FORM_FILE)
        return read_text(reading, module->file->name, tool_bytes(module->file->data));
    if (module->form_case == PB__MODULE__FORM_ZIP)
        return read_zip(reading, module->zip);
    return TOOL_FAIL(reading->self, TACTUS_COULD_NOT_OPEN_FDD,
                     "the module '%.500s' came as a URL, which the server never opens: give a file "
                     "that the federate can read",
                     module->url);
}

static tactus_status read_mim(module_reading *reading, const Pb__Module *mim)
{
    tool_ambassador *self = reading->self;
    bool is_url = mim->form_case == PB__MODULE__FORM_URL;
    if (is_url && !*mim->url) /* Pitch's users give an empty designator for the standard MIM */
        return TACTUS_OK;
    if (is_url && strcmp(mim->url, "HLAstandardMIM") == 0)
        return TOOL_REFUSE(self, DesignatorIsHLAstandardMIM,
                           "the standard MIM is built in, so it is not given by name");
    tactus_status status = read_module(reading, mim);
    if (status != TACTUS_OK)
        self->exception =
            status == TACTUS_COULD_NOT_OPEN_FDD ? "CouldNotOpenMIM" : "ErrorReadingMIM";
    return status;
}

tactus_status tool_read_modules(tool_ambassador *self, const Pb__Module *mim,
                                Pb__Module *const *modules, size_t count, tactus_fom **fom)
{
    *fom = NULL;
    /* A client that has not been let in gets nothing parsed. */
    TAC_TRY(tactus_get_link(self->federate, &(tactus_link_kind){0}));
    if (count > TOOL_MOST_MODULES)
        return TOOL_FAIL(self, TACTUS_LIMIT_EXCEEDED,
                         "a call may have %d modules, and this has %zu", TOOL_MOST_MODULES, count);
    if (!mim && !count)
        return TACTUS_OK;
    *fom = tactus_fom_new();
    module_reading reading = {self, *fom, TOOL_MOST_UNZIPPED};
    if (mim)
        TAC_TRY(read_mim(&reading, mim));
    for (size_t i = 0; i < count; i++)
        TAC_TRY(read_module(&reading, modules[i]));
    return TACTUS_OK;
}
