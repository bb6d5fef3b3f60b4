/* The two kinds of designator whose form the standard leaves to each RTI. */
#ifndef TAC_CPP_DESIGNATORS_H
#define TAC_CPP_DESIGNATORS_H

#include <string>

namespace tac {

/* "HOST:PORT", or nothing if the settings leave it to the environment. Warns of each setting that
 * has no meaning here, and throws InvalidLocalSettingsDesignator. */
std::string address_in_settings(const std::wstring &settings);

/* The path of a FOM module that is given as a path or as a file: URL. */
std::string module_path(const std::wstring &designator);

} // namespace tac

#endif
