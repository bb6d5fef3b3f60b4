/* Between the standard's wide strings and the C API's UTF-8.
 *
 * Every string survives the way there and back. A null character travels as the bytes C0 80. A byte
 * that is not UTF-8 becomes one of U+DC80 to U+DCFF, and the reverse. */
#ifndef TAC_CPP_TEXT_H
#define TAC_CPP_TEXT_H

#include <string>
#include <vector>

namespace tac {

std::string narrow(const std::wstring &text);
std::wstring widen(const char *text);

/* Strings as the C API takes them: an array of pointers that is ended by null. */
class Strings {
public:
    template <class Texts, class Convert = decltype(&narrow)>
    explicit Strings(const Texts &texts, Convert convert = narrow)
    {
        for (const std::wstring &text : texts)
            strings.push_back(convert(text));
        for (const std::string &string : strings)
            pointers.push_back(string.c_str());
        pointers.push_back(nullptr);
    }
    Strings(const Strings &) = delete;

    const char *const *data() const
    {
        return pointers.data();
    }
    size_t size() const
    {
        return strings.size();
    }

private:
    std::vector<std::string> strings;
    std::vector<const char *> pointers;
};

} // namespace tac

#endif
