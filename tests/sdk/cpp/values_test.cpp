/* VariableLengthData. */
#include "checks.h"

#include <cstdint>

Test(cpp_data, a_copy_has_aligned_bytes_of_its_own)
{
    char text[] = "abc";
    VariableLengthData borrowed;
    CHECK(borrowed.size() == 0 && borrowed.data());
    borrowed.setDataPointer(text + 1, 2);
    VariableLengthData copy(borrowed), assigned;
    assigned = borrowed;
    text[1] = 'z';
    SAME(hex(borrowed) + hex(copy) + hex(assigned), L"7a6362636263");
    CHECK(reinterpret_cast<uintptr_t>(copy.data()) % alignof(long double) == 0);
    borrowed.setData("x", 1);
    CHECK(text[1] == 'z');
}

Test(cpp_data, may_be_set_from_itself)
{
    VariableLengthData data = bytes("abc");
    data.setData(static_cast<const char *>(data.data()) + 1, 2);
    SAME(hex(data), L"6263");
    data.takeDataPointer(new char[2]{1, 2}, 2);
    data.setData(data.data(), 1);
    SAME(hex(data), L"01");
}

Test(cpp_data, what_it_takes_over_is_freed_once)
{
    static int freed;
    char text[] = "abc";
    auto count = [](void *) { freed++; };
    {
        VariableLengthData data;
        data.takeDataPointer(text, 3, count);
        VariableLengthData copy(data);
        data.takeDataPointer(text + 1, 2, count);
        CHECK(freed == 1);
        data = copy;
        CHECK(freed == 2);
        data.takeDataPointer(text, 3, count);
    }
    CHECK(freed == 3);
}
