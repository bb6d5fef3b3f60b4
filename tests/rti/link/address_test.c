#include "link/terms.h"

#include "base/memory.h"

#include <criterion/criterion.h>

TestSuite(address, .timeout = 60);

Test(address, each_written_form_gives_a_numeric_endpoint)
{
    static const char *const FORMS[][2] = {{"tcp://127.0.0.1:7700", "tcp://127.0.0.1:7700"},
                                           {"TCP://127.0.0.1:1", "tcp://127.0.0.1:1"},
                                           {"127.0.0.1:65535", "tcp://127.0.0.1:65535"},
                                           {"localhost:00080", "tcp://127.0.0.1:80"},
                                           {"*:*", "tcp://0.0.0.0:0"},
                                           {"tcp://[::1]:9", "tcp://[::1]:9"}};
    for (size_t i = 0; i < TAC_COUNT(FORMS); i++) {
        tac_address address;
        tac_error error;
        cr_assert(tac_address_resolve(FORMS[i][0], &address, &error) == TACTUS_OK, "%s",
                  error.message);
        cr_assert(strcmp(address.endpoint, FORMS[i][1]) == 0, "%s", address.endpoint);
    }
}

Test(address, a_malformed_one_is_quoted_with_the_right_form)
{
    static const char *const FORMS[] = {"",
                                        "7700",
                                        ":7700",
                                        "tcp://",
                                        "127.0.0.1:",
                                        "127.0.0.1:65536",
                                        "127.0.0.1:4294967297",
                                        "127.0.0.1:-1",
                                        "127.0.0.1:80 ",
                                        "127.0.0.1:http",
                                        "[::1]",
                                        "udp://127.0.0.1:80",
                                        "tcp://127.0.0.1:80/path"};
    for (size_t i = 0; i < TAC_COUNT(FORMS); i++) {
        tac_error error;
        cr_assert(tac_address_resolve(FORMS[i], &(tac_address){0}, &error) ==
                      TACTUS_INVALID_ARGUMENT,
                  "'%s'", FORMS[i]);
        cr_assert(strstr(error.message, FORMS[i]) && strstr(error.message, "tcp://HOST:PORT"));
    }
}

Test(address, only_loopback_may_be_listened_on_with_neither_keys_nor_consent)
{
    static const struct {
        const char *text;
        bool loopback;
    } CASES[] = {{"127.0.0.1:1", true},
                 {"127.9.9.9:1", true},
                 {"localhost:1", true},
                 {"[::1]:1", true},
                 {"[::ffff:127.0.0.1]:1", true},
                 {"*:1", false},
                 {"0:1", false},
                 {"[::]:1", false},
                 {"[::10]:1", false},
                 {"12.7.0.1:1", false}};
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        tac_address address;
        cr_assert(tac_address_resolve(CASES[i].text, &address, &(tac_error){0}) == TACTUS_OK);
        cr_assert(tac_terms_let_listen(&(tac_terms){0}, &address) == CASES[i].loopback, "%s",
                  CASES[i].text);
        cr_assert(tac_terms_let_listen(&(tac_terms){.insecure = true}, &address));
        cr_assert(tac_terms_let_listen(&(tac_terms){.keys.present = true}, &address));
    }
}
