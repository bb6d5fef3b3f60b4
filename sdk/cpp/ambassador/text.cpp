#include "ambassador/text.h"

#include <cstdint>

namespace tac {

namespace {

constexpr uint32_t ESCAPE = 0xdc00, LAST_CHARACTER = 0x10ffff, REPLACEMENT = 0xfffd;
constexpr uint32_t FIRST_WIDENED_BYTE = 0xffffff80;

/* The lead byte's mark, and the least character, for each number of bytes after it. */
constexpr uint32_t MARK[] = {0, 0xc0, 0xe0, 0xf0}, LEAST[] = {0, 0x80, 0x800, 0x10000};

bool is_escape(uint32_t character)
{
    return character >= ESCAPE + 0x80 && character <= ESCAPE + 0xff;
}

void append(std::string &bytes, uint32_t character)
{
    int more = character >= LEAST[3]                 ? 3
               : character >= LEAST[2]               ? 2
               : character >= LEAST[1] || !character ? 1
                                                     : 0;
    bytes += char(MARK[more] | character >> 6 * more);
    while (more--)
        bytes += char(0x80 | (character >> 6 * more & 0x3f));
}

/* Reads one character, or else one byte as its escape. */
uint32_t next(const unsigned char *&bytes)
{
    uint32_t lead = *bytes++;
    if (lead < 0x80)
        return lead;
    if (lead < MARK[1] || lead >= 0xf8)
        return ESCAPE + lead;
    int more = lead >= MARK[3] ? 3 : lead >= MARK[2] ? 2 : 1;
    uint32_t character = lead - MARK[more];
    for (int i = 0; i < more; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return ESCAPE + lead;
        character = character << 6 | (bytes[i] & 0x3f);
    }
    bool is_null = more == 1 && !character;
    if ((character < LEAST[more] && !is_null) || character > LAST_CHARACTER || is_escape(character))
        return ESCAPE + lead;
    bytes += more;
    return character;
}

} // namespace

std::string narrow(const std::wstring &text)
{
    std::string bytes;
    bytes.reserve(text.size());
    for (wchar_t wide : text) {
        uint32_t character = std::char_traits<wchar_t>::to_int_type(wide);
        // Federates often widen a path byte by byte, which makes those above 127 negative.
        if (is_escape(character) || character >= FIRST_WIDENED_BYTE)
            bytes += char(character);
        else
            append(bytes, character > LAST_CHARACTER ? REPLACEMENT : character);
    }
    return bytes;
}

std::wstring widen(const char *text)
{
    std::wstring wide;
    for (auto bytes = reinterpret_cast<const unsigned char *>(text); bytes && *bytes;)
        wide += wchar_t(next(bytes));
    return wide;
}

} // namespace tac
