#include <RTI/VariableLengthData.h>
#include <cstddef>
#include <cstring>
#include <new>

namespace rti1516e {

/* One allocation: this header, and then `capacity` bytes. */
class alignas(std::max_align_t) VariableLengthDataImplementation {
public:
    void *data;
    size_t size;
    size_t capacity;
    VariableLengthDataDeleteFunction destroy; // of `data`, if it was taken over
};

namespace {

using Block = VariableLengthDataImplementation;

/* A block is used again for a smaller value unless that would waste more than this. */
constexpr size_t MOST_SPARE = 65536;

Block *new_block(size_t capacity)
{
    if (capacity > PTRDIFF_MAX)
        throw std::bad_alloc();
    return new (::operator new(sizeof(Block) + capacity)) Block{nullptr, 0, capacity, nullptr};
}

void release_data(Block *block)
{
    if (block->destroy)
        block->destroy(block->data);
    block->destroy = nullptr;
}

void free_block(Block *block)
{
    if (!block)
        return;
    release_data(block);
    ::operator delete(block);
}

void delete_array(void *data)
{
    delete[] static_cast<char *>(data);
}

} // namespace

VariableLengthData::VariableLengthData() : _impl(nullptr) {}

VariableLengthData::VariableLengthData(const void *data, size_t size) : _impl(nullptr)
{
    setData(data, size);
}

VariableLengthData::VariableLengthData(const VariableLengthData &other)
    : VariableLengthData(other.data(), other.size())
{}

VariableLengthData::~VariableLengthData()
{
    free_block(_impl);
}

VariableLengthData &VariableLengthData::operator=(const VariableLengthData &other)
{
    if (this != &other)
        setData(other.data(), other.size());
    return *this;
}

const void *VariableLengthData::data() const
{
    // Never null, since federates hand an empty tag to functions that take a string.
    static const std::max_align_t nothing = {};
    return _impl && _impl->data ? _impl->data : &nothing;
}

size_t VariableLengthData::size() const
{
    return _impl ? _impl->size : 0;
}

void VariableLengthData::setData(const void *data, size_t size)
{
    if (!data || !size) {
        free_block(_impl);
        _impl = nullptr;
        return;
    }
    bool fits = _impl && size <= _impl->capacity && _impl->capacity - size <= MOST_SPARE;
    Block *block = fits ? _impl : new_block(size);
    // The source may be the old value, so that goes last.
    std::memmove(static_cast<void *>(block + 1), data, size);
    if (fits)
        release_data(block);
    else
        free_block(_impl);
    block->data = block + 1;
    block->size = size;
    _impl = block;
}

void VariableLengthData::setDataPointer(void *data, size_t size)
{
    if (!_impl)
        _impl = new_block(0);
    if (data != _impl->data)
        release_data(_impl);
    _impl->data = data;
    _impl->size = data ? size : 0;
}

void VariableLengthData::takeDataPointer(void *data, size_t size,
                                         VariableLengthDataDeleteFunction destroy)
{
    setDataPointer(data, size);
    if (data)
        _impl->destroy = destroy ? destroy : delete_array;
}

} // namespace rti1516e
