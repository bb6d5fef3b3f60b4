/* The immediate callback model, several threads, and the results of the evokes. */
#include "party.h"

#include <future>
#include <mutex>
#include <thread>

FEDERATION_SUITE(cpp_threads);

namespace {

struct Immediate : NullFederateAmbassador {
    Immediate()
    {
        rti->connect(*this, HLA_IMMEDIATE);
        rti->createFederationExecution(L"road", model_path());
        rti->joinFederationExecution(L"immediate", L"type", L"road");
    }

    ~Immediate() override
    {
        rti.reset();
    }

    void objectInstanceNameReservationSucceeded(const std::wstring &name) override
    {
        reserved(name);
    }

    std::function<void(const std::wstring &)> reserved;
    std::unique_ptr<RTIambassador> rti{RTIambassadorFactory().createRTIambassador().release()};
};

} // namespace

Test(cpp_threads, an_immediate_callback_may_block_while_another_thread_leaves)
{
    std::mutex mutex;
    std::promise<std::thread::id> entered;
    bool returned = false;
    Immediate a;
    a.reserved = [&](const std::wstring &) {
        entered.set_value(std::this_thread::get_id());
        std::lock_guard<std::mutex> guard(mutex);
        returned = true;
    };
    {
        std::lock_guard<std::mutex> guard(mutex);
        a.rti->reserveObjectInstanceName(L"x");
        CHECK(entered.get_future().get() != std::this_thread::get_id());
        CHECK(!a.rti->evokeCallback(0));
        a.rti->resignFederationExecution(NO_ACTION);
    }
    a.rti->disconnect();
    CHECK(returned);
}

Test(cpp_threads, immediate_callbacks_go_on_after_one_throws)
{
    std::promise<void> second;
    Immediate a;
    a.reserved = [&](const std::wstring &name) {
        if (name == L"x")
            throw std::runtime_error("not allowed");
        second.set_value();
    };
    a.rti->reserveObjectInstanceName(L"x");
    a.rti->reserveObjectInstanceName(L"y");
    second.get_future().get();
    CHECK(!a.rti->evokeCallback(0));
}

Test(cpp_threads, an_evoke_tells_whether_more_is_pending)
{
    Party a(L"a");
    a.heard();
    for (const wchar_t *name : {L"x", L"y", L"z"})
        a->reserveObjectInstanceName(name);
    a.flush();
    a->disableCallbacks();
    CHECK(!a->evokeCallback(0));
    a->enableCallbacks();
    CHECK(a->evokeCallback(0));
    SAME(a.await(), L"reserved x;");
    CHECK(a->evokeMultipleCallbacks(0, 0));
    SAME(a.await(), L"reserved y;");
    CHECK(!a->evokeMultipleCallbacks(0, 60));
    SAME(a.await(), L"reserved z;");
}

Test(cpp_threads, callbacks_are_not_switched_during_a_save)
{
    Party a(L"a");
    a->requestFederationSave(L"now");
    a.await();
    THROWS(SaveInProgress, a->disableCallbacks());
    THROWS(SaveInProgress, a->enableCallbacks());
}
