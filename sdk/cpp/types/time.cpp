#include "types/time.h"

#include "types/bytes.h"

#include <RTI/time/HLAfloat64TimeFactory.h>
#include <RTI/time/HLAinteger64TimeFactory.h>
#include <cmath>
#include <limits>
#include <ostream>
#include <typeinfo>

using namespace rti1516e;

namespace tac {

namespace {

constexpr size_t ENCODED_SIZE = 8;

template <class Value> constexpr Value GREATEST = std::numeric_limits<Value>::max();
template <class Value> constexpr Value EPSILON = 1;
template <> constexpr double EPSILON<double> = std::numeric_limits<double>::denorm_min();

tactus_time plain(double value)
{
    tactus_time time = {TACTUS_TIME_FLOAT64, {}};
    time.f64 = value;
    return time;
}

tactus_time plain(Integer64 value)
{
    tactus_time time = {TACTUS_TIME_INT64, {}};
    time.i64 = value;
    return time;
}

template <class Value> std::wstring text_of(Value value)
{
    char text[TACTUS_TIME_TEXT_SIZE];
    tactus_time_format(plain(value), text);
    return {text, text + std::strlen(text)};
}

template <class Value> [[noreturn]] void no_result(Value a, const wchar_t *operation, Value b)
{
    throw IllegalTimeArithmetic(text_of(a) + operation + text_of(b) +
                                L" has no value of this type");
}

/* An interval other than zero always moves a time, if only to the next value that there is. */
double add(double a, double b)
{
    double sum = a + b;
    if (sum == a && b != 0)
        sum = std::nextafter(a, std::copysign(HUGE_VAL, b));
    if (!(sum >= -GREATEST<double>))
        no_result(a, L" + ", b);
    return std::min(sum, GREATEST<double>);
}

double subtract(double a, double b)
{
    return add(a, -b);
}

Integer64 add(Integer64 a, Integer64 b)
{
    Integer64 sum;
    if (!__builtin_add_overflow(a, b, &sum))
        return sum;
    if (b < 0)
        no_result(a, L" + ", b);
    return GREATEST<Integer64>;
}

Integer64 subtract(Integer64 a, Integer64 b)
{
    Integer64 difference;
    if (!__builtin_sub_overflow(a, b, &difference))
        return difference;
    if (b > 0)
        no_result(a, L" - ", b);
    return GREATEST<Integer64>;
}

template <class Value> size_t encode_value(Value value, void *buffer, size_t size)
{
    if (!buffer || size < ENCODED_SIZE)
        throw CouldNotEncode(L"a time or an interval needs a buffer of 8 bytes");
    store(buffer, value);
    return ENCODED_SIZE;
}

template <class Value> Value decode_value(const void *buffer, size_t size)
{
    if (!buffer || size < ENCODED_SIZE)
        throw CouldNotDecode(L"a time or an interval has 8 bytes, not " + std::to_wstring(size));
    return load<Value>(buffer);
}

template <class Value> Value decode_value(const VariableLengthData &encoded)
{
    auto bytes = static_cast<const char *>(encoded.data());
    // The MOM puts a count before the bytes.
    if (encoded.size() == 4 + ENCODED_SIZE && load<uint32_t>(bytes) == ENCODED_SIZE)
        return load<Value>(bytes + 4);
    return decode_value<Value>(encoded.size() == ENCODED_SIZE ? bytes : nullptr, encoded.size());
}

/* The value of a time or an interval that must be a `Class`. */
template <class Class, class Value, class Invalid, class Base> Value value_as(const Base &any)
{
    if (auto known = dynamic_cast<const Class *>(&any))
        return *known;
    throw Invalid(L"a value of " + any.implementationName() + L" is used where one of " +
                  Class().implementationName() + L" is needed");
}

template <class Float, class Integer, class Base> tactus_time plain_of(const Base &any)
{
    // Every send and request comes here, and these two tests cost far less than a cast.
    if (&typeid(any) == &typeid(Float))
        return plain(double(static_cast<const Float &>(any)));
    if (&typeid(any) == &typeid(Integer))
        return plain(Integer64(static_cast<const Integer &>(any)));
    if (auto derived = dynamic_cast<const Float *>(&any))
        return plain(double(*derived));
    if (auto derived = dynamic_cast<const Integer *>(&any))
        return plain(Integer64(*derived));
    return tactus_no_time();
}

} // namespace

const wchar_t *time_type_name(tactus_time_type type)
{
    return type == TACTUS_TIME_INT64 ? L"HLAinteger64Time" : L"HLAfloat64Time";
}

tactus_time_type time_type_named(const std::wstring &name)
{
    for (tactus_time_type type : {TACTUS_TIME_FLOAT64, TACTUS_TIME_INT64})
        if (name == time_type_name(type))
            return type;
    return TACTUS_TIME_NONE;
}

tactus_time plain_time(const LogicalTime &time)
{
    return plain_of<HLAfloat64Time, HLAinteger64Time>(time);
}

tactus_time plain_time(const LogicalTimeInterval &interval)
{
    return plain_of<HLAfloat64Interval, HLAinteger64Interval>(interval);
}

} // namespace tac

using namespace tac;

namespace rti1516e {

LogicalTime::~LogicalTime() noexcept = default;
LogicalTimeInterval::~LogicalTimeInterval() noexcept = default;
LogicalTimeFactory::~LogicalTimeFactory() noexcept = default;

std::wostream &operator<<(std::wostream &stream, const LogicalTime &value)
{
    return stream << value.toString();
}

std::wostream &operator<<(std::wostream &stream, const LogicalTimeInterval &value)
{
    return stream << value.toString();
}

RTI_UNIQUE_PTR<LogicalTimeFactory> HLAlogicalTimeFactoryFactory::makeLogicalTimeFactory(
    const std::wstring &name)
{
    switch (name.empty() ? TACTUS_TIME_FLOAT64 : time_type_named(name)) {
    case TACTUS_TIME_FLOAT64: return std::make_unique<HLAfloat64TimeFactory>();
    case TACTUS_TIME_INT64: return std::make_unique<HLAinteger64TimeFactory>();
    default: return nullptr;
    }
}

/* The classes are no templates in the standard, so macros stand in. */
/* clang-format off */
#define OTHER(Class, Base, Value) value_as<Class, Value, Invalid##Base>(other)
#define SPAN(Class, Value) value_as<Class, Value, InvalidLogicalTimeInterval>(interval)

#define DEFINE_COMPARISON(Class, Base, Value, op) \
    bool Class::operator op(const Base &other) const \
    { \
        return same_bits<Value>(_impl) op OTHER(Class, Base, Value); \
    }

/* What a time and an interval have alike. `Noun` is Time or Interval. */
#define DEFINE_VALUE(Class, Base, Noun, Interval, Value, Argument) \
    Class::Class() : Class(Value(0)) {} \
    Class::Class(Argument value) : _impl(same_bits<Class##Impl *>(value)) {} \
    Class::Class(const Base &other) : Class(OTHER(Class, Base, Value)) {} \
    Class::Class(const Class &) = default; \
    Class::~Class() noexcept = default; \
    Class::operator Value() const { return same_bits<Value>(_impl); } \
    Value Class::get##Noun() const { return same_bits<Value>(_impl); } \
    void Class::set##Noun(Value value) { _impl = same_bits<Class##Impl *>(value); } \
    Class &Class::operator=(const Class &other) \
    { \
        if (this != &other) \
            _impl = other._impl; \
        return *this; \
    } \
    Base &Class::operator=(const Base &other) { return *this = Class(other); } \
    Base &Class::operator+=(const LogicalTimeInterval &interval) \
    { \
        return *this = Class(add(get##Noun(), SPAN(Interval, Value))); \
    } \
    Base &Class::operator-=(const LogicalTimeInterval &interval) \
    { \
        return *this = Class(subtract(get##Noun(), SPAN(Interval, Value))); \
    } \
    DEFINE_COMPARISON(Class, Base, Value, >) \
    DEFINE_COMPARISON(Class, Base, Value, <) \
    DEFINE_COMPARISON(Class, Base, Value, ==) \
    DEFINE_COMPARISON(Class, Base, Value, >=) \
    DEFINE_COMPARISON(Class, Base, Value, <=) \
    VariableLengthData Class::encode() const \
    { \
        char bytes[ENCODED_SIZE]; \
        return VariableLengthData(bytes, encode(bytes, sizeof bytes)); \
    } \
    size_t Class::encode(void *buffer, size_t size) const \
    { \
        return encode_value(get##Noun(), buffer, size); \
    } \
    size_t Class::encodedLength() const { return ENCODED_SIZE; } \
    void Class::decode(const VariableLengthData &encoded) \
    { \
        set##Noun(decode_value<Value>(encoded)); \
    } \
    void Class::decode(void *buffer, size_t size) { set##Noun(decode_value<Value>(buffer, size)); } \
    std::wstring Class::toString() const { return text_of(get##Noun()); } \
    std::wstring Class::implementationName() const { return time_type_name(plain(Value()).type); }

#define DEFINE_MAKERS(Factory, Class, Base, Value) \
    RTI_UNIQUE_PTR<Class> Factory::make##Base(Value value) { return std::make_unique<Class>(value); } \
    RTI_UNIQUE_PTR<Base> Factory::decode##Base(const VariableLengthData &encoded) \
    { \
        return make##Base(decode_value<Value>(encoded)); \
    } \
    RTI_UNIQUE_PTR<Base> Factory::decode##Base(void *buffer, size_t size) \
    { \
        return make##Base(decode_value<Value>(buffer, size)); \
    }

#define DEFINE_TIME_TYPE(Point, Span, Factory, Value, Argument) \
    DEFINE_VALUE(Point, LogicalTime, Time, Span, Value, Argument) \
    void Point::setInitial() { setTime(0); } \
    bool Point::isInitial() const { return getTime() == 0; } \
    void Point::setFinal() { setTime(GREATEST<Value>); } \
    bool Point::isFinal() const { return getTime() >= GREATEST<Value>; } \
    \
    DEFINE_VALUE(Span, LogicalTimeInterval, Interval, Span, Value, Value) \
    void Span::setZero() { setInterval(0); } \
    bool Span::isZero() const { return getInterval() == 0; } \
    void Span::setEpsilon() { setInterval(EPSILON<Value>); } \
    bool Span::isEpsilon() const { return getInterval() == EPSILON<Value>; } \
    void Span::setToDifference(const LogicalTime &later, const LogicalTime &earlier) \
    { \
        setInterval(subtract(Point(later).getTime(), Point(earlier).getTime())); \
    } \
    \
    Factory::Factory() = default; \
    Factory::~Factory() noexcept = default; \
    DEFINE_MAKERS(Factory, Point, LogicalTime, Value) \
    DEFINE_MAKERS(Factory, Span, LogicalTimeInterval, Value) \
    RTI_UNIQUE_PTR<LogicalTime> Factory::makeInitial() { return makeLogicalTime(0); } \
    RTI_UNIQUE_PTR<LogicalTime> Factory::makeFinal() { return makeLogicalTime(GREATEST<Value>); } \
    RTI_UNIQUE_PTR<LogicalTimeInterval> Factory::makeZero() { return makeLogicalTimeInterval(0); } \
    RTI_UNIQUE_PTR<LogicalTimeInterval> Factory::makeEpsilon() \
    { \
        return makeLogicalTimeInterval(EPSILON<Value>); \
    } \
    std::wstring Factory::getName() const { return Point().implementationName(); }

DEFINE_TIME_TYPE(HLAfloat64Time, HLAfloat64Interval, HLAfloat64TimeFactory, double, const double &)
DEFINE_TIME_TYPE(HLAinteger64Time, HLAinteger64Interval, HLAinteger64TimeFactory, Integer64, Integer64)
/* clang-format on */

} // namespace rti1516e
