// A federate in C++, which prints the greetings of examples/hello.
#include <cstdio>
#include <tactus/tactus.h>

int main()
{
    tactus_callbacks callbacks{};
    callbacks.size = sizeof callbacks;
    callbacks.receive_interaction = [](tactus_federate *, const tactus_interaction *hello, void *) {
        std::printf("C++ is greeted at time %g\n", hello->time.f64);
    };
    tactus_setup setup{};
    setup.size = sizeof setup;
    setup.callbacks = &callbacks;
    setup.constrained = true;

    tactus_federate *self = tactus_federate_new();
    tactus_interaction_class hello{};
    tactus_status status = tactus_join(self, &setup, TACTUS_FOREVER);
    status = status ? status : tactus_get_interaction_class_handle(self, "Hello", &hello);
    status = status ? status : tactus_subscribe_interaction_class(self, hello);
    status = status ? status : tactus_advance_to(self, tactus_final_time(), TACTUS_FOREVER);
    if (status != TACTUS_END_OF_RUN)
        std::fprintf(stderr, "%s\n", tactus_error_message(self));
    tactus_federate_free(self);
    return status != TACTUS_END_OF_RUN;
}
