#include "ambassador/designators.h"

#include "ambassador/errors.h"

#include <cctype>
#include <cstdlib>
#include <cstring>
#include <strings.h>
#include <tactus/types.h>

namespace tac {

namespace {

constexpr size_t NONE = std::string::npos;

[[noreturn]] void refuse(const std::string &setting, const wchar_t *why)
{
    throw rti1516e::InvalidLocalSettingsDesignator(L"the local setting \"" +
                                                   widen(setting.c_str()) + L"\" " + why);
}

std::string trimmed(const std::string &text)
{
    size_t first = text.find_first_not_of(" \t");
    return first == NONE ? "" : text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

/* Removes the prefix, in any letter case, if the text has it. */
bool consume(std::string &text, const char *prefix)
{
    size_t length = std::strlen(prefix);
    if (strncasecmp(text.c_str(), prefix, length) != 0)
        return false;
    text.erase(0, length);
    return true;
}

struct Address {
    std::string host, port;

    /* Takes "HOST", "HOST:PORT" or ":PORT", and keeps the part that is left out. */
    void read(const std::string &text)
    {
        size_t colon = text.rfind(':');
        if (text.find(']', colon) != NONE)
            colon = NONE;
        if (colon != NONE)
            port = text.substr(colon + 1);
        if (colon != 0 && !text.empty())
            host = text.substr(0, colon);
    }

    void check(const std::string &setting) const
    {
        bool bracketed = host.size() > 2 && host.front() == '[' && host.back() == ']';
        if (!bracketed && host.find_first_of(" \t:/@=?[]") != NONE)
            refuse(setting, L"names no host; write HOST or HOST:PORT");
        if (port.empty())
            return;
        long number = std::strtol(port.c_str(), nullptr, 10);
        if (port.find_first_not_of("0123456789") != NONE || number < 1 || number > 65535)
            refuse(setting, L"needs a port from 1 to 65535");
    }
};

void ignore(const std::string &setting)
{
    warn("the local setting \"" + setting + "\" has no meaning for Tactus, and is ignored");
}

void read_url(Address &address, std::string url)
{
    const std::string whole = url;
    if (consume(url, "rti://") || consume(url, "tcp://")) {
        size_t end = url.find_first_of("/?");
        address.read(url.substr(0, end));
        if (end != NONE && url.find_first_not_of('/', end) != NONE)
            ignore(url.substr(end));
    } else if (consume(url, "thread://") || consume(url, "pipe://") || consume(url, "rtinode://")) {
        ignore(whole);
    } else if (url.find("://") != NONE) {
        refuse(whole, L"has an unknown protocol; write tcp:// or rti://");
    } else {
        address.read(url);
    }
}

void read_setting(Address &address, const std::string &setting)
{
    size_t equals = setting.find('=');
    if (equals == NONE || setting.find("://") < equals)
        return read_url(address, setting);
    std::string key = trimmed(setting.substr(0, equals)),
                value = trimmed(setting.substr(equals + 1));
    if (!strcasecmp(key.c_str(), "crcAddress") || !strcasecmp(key.c_str(), "crcHost"))
        read_url(address, value);
    else if (!strcasecmp(key.c_str(), "crcPort"))
        address.port = value;
    else
        ignore(setting);
}

std::string module_path(const std::wstring &designator)
{
    std::string url = narrow(designator), path;
    if (!consume(url, "file:"))
        return url;
    if (consume(url, "//localhost/"))
        path = "/";
    else
        consume(url, "//");
    auto is_digit = [&](size_t i) { return i < url.size() && std::isxdigit(uint8_t(url[i])); };
    for (size_t i = 0; i < url.size(); i++) {
        long byte = url[i] == '%' && is_digit(i + 1) && is_digit(i + 2)
                        ? std::strtol(url.substr(i + 1, 2).c_str(), nullptr, 16)
                        : 0;
        path += byte ? char(byte) : url[i];
        i += byte ? 2 : 0;
    }
    return path;
}

bool consume_data_prefix(std::string &url)
{
    return consume(url, "data:,") || consume(url, "data:text/plain,");
}

} // namespace

bool is_in_run()
{
    const char *variable = std::getenv("TACTUS_RUN");
    return variable && *variable && std::strcmp(variable, "0") != 0;
}

std::string address_in_settings(const std::wstring &settings)
{
    std::string text = narrow(settings);
    Address given;
    for (size_t start = 0, end; start < text.size(); start = end + 1) {
        end = std::min(text.find_first_of("\r\n;,", start), text.size());
        std::string setting = trimmed(text.substr(start, end - start));
        read_setting(given, setting);
        given.check(setting);
    }
    // A run has its own executive, at an address that no program can know beforehand.
    if ((given.host.empty() && given.port.empty()) || is_in_run())
        return "";

    Address usual;
    const char *variable = std::getenv("TACTUS_ADDRESS");
    for (std::string address : {TACTUS_DEFAULT_ADDRESS, variable ? variable : ""}) {
        consume(address, "tcp://");
        usual.read(address);
    }
    return (given.host.empty() ? usual : given).host + ':' +
           (given.port.empty() ? usual : given).port;
}

Modules::Modules(const std::vector<std::wstring> &designators, const std::wstring *mim)
{
    auto why = [&] { return widen(tactus_fom_error_message(read.get())); };
    if (tactus_status status = mim ? load(*mim) : TACTUS_OK) {
        if (status == TACTUS_COULD_NOT_OPEN_FDD)
            throw rti1516e::CouldNotOpenMIM(why());
        throw rti1516e::ErrorReadingMIM(why());
    }
    std::vector<std::wstring> on_disk;
    for (const std::wstring &designator : designators) {
        std::string text = narrow(designator);
        if (!consume_data_prefix(text))
            on_disk.push_back(designator);
        else if (tactus_status status = load(designator))
            throw_status(status, why());
    }
    files = std::make_unique<Strings>(on_disk, module_path);
}

tactus_status Modules::load(const std::wstring &designator)
{
    if (!read)
        read.reset(tactus_fom_new());
    std::string text = narrow(designator);
    if (consume_data_prefix(text))
        return tactus_fom_load_text(read.get(), text.data(), text.size(), "a data: URL");
    return tactus_fom_load_file(read.get(), module_path(designator).c_str());
}

} // namespace tac
