/* The two kinds of designator whose form the standard leaves to each RTI. */
#ifndef TAC_CPP_DESIGNATORS_H
#define TAC_CPP_DESIGNATORS_H

#include "ambassador/text.h"

#include <memory>
#include <tactus/fom.h>

namespace tac {

/* Whether `tactus run` has started the program. */
bool is_in_run();

/* "HOST:PORT", or nothing if the settings leave it to the environment. Warns of each setting that
 * has no meaning here, and throws InvalidLocalSettingsDesignator. */
std::string address_in_settings(const std::wstring &settings);

/* FOM modules, each given as a path, a file: URL, or "data:," and its text. */
class Modules {
public:
    /* `mim` may be null. Throws as Create Federation Execution does for a module that it reads. */
    explicit Modules(const std::vector<std::wstring> &designators,
                     const std::wstring *mim = nullptr);

    const char *const *paths() const
    {
        return files->data();
    }
    /* The MIM and the modules that came as text; null if there are none. */
    const tactus_fom *model() const
    {
        return read.get();
    }

private:
    tactus_status load(const std::wstring &designator);

    std::unique_ptr<Strings> files;
    std::unique_ptr<tactus_fom, decltype(&tactus_fom_free)> read{nullptr, tactus_fom_free};
};

} // namespace tac

#endif
