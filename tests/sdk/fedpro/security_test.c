/* TLS and credentials. */
#include "fedpro/served.h"
#include "support/user.h"

#include <openssl/ssl.h>

static void clean_up(void)
{
    stop_serving();
    remove_scratch_folder();
}

TestSuite(security, .timeout = SUITE_TIMEOUT, .init = enter_scratch_folder, .fini = clean_up);

/* A fresh key, and a certificate that it has signed for itself, in one file. */
static void make_identity(const char *path)
{
    EVP_PKEY *key = EVP_EC_gen("P-256");
    X509 *certificate = X509_new();
    X509_NAME *name = X509_get_subject_name(certificate);
    X509_NAME_add_entry_by_txt(name, "CN", MBSTRING_ASC, (const unsigned char *)path, -1, -1, 0);
    X509_set_issuer_name(certificate, name);
    X509_gmtime_adj(X509_getm_notBefore(certificate), -3600);
    X509_gmtime_adj(X509_getm_notAfter(certificate), 3600);
    X509_set_pubkey(certificate, key);
    FILE *file = fopen(path, "we");
    EXPECT(file && X509_sign(certificate, key, EVP_sha256()) && PEM_write_X509(file, certificate) &&
           PEM_write_PrivateKey(file, key, NULL, NULL, 0, NULL, NULL) && fclose(file) == 0);
    X509_free(certificate);
    EVP_PKEY_free(key);
}

/* It trusts only server.pem. */
static SSL_CTX *context_with(const char *identity)
{
    SSL_CTX *context = SSL_CTX_new(TLS_client_method());
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER, NULL);
    EXPECT(SSL_CTX_load_verify_file(context, "server.pem"));
    EXPECT(!identity || (SSL_CTX_use_certificate_chain_file(context, identity) &&
                         SSL_CTX_use_PrivateKey_file(context, identity, SSL_FILETYPE_PEM)));
    return context;
}

static bool gets_session(SSL_CTX *context)
{
    protocol_client client = {.context = context};
    bool got = client_dial(&client, server_address);
    if (got) {
        client_send(&client, NEW_SESSION, word_bytes(1));
        got = client_read(&client).type == SESSION_STATUS;
    }
    client_release(&client);
    SSL_CTX_free(context);
    return got;
}

Test(security, tls_carries_large_messages_and_a_resumption_and_is_required)
{
    static const char TAG[3 << 20];
    make_identity("server.pem");
    SERVE(.certificate_file = "server.pem");
    SSL_CTX *context = context_with(NULL);
    protocol_client sender = {.context = context}, receiver = {.context = context};
    EXPECT(!client_open(&sender, server_address) && !client_open(&receiver, server_address));
    tactus_bytes handle = bytes_field(1, client_join(&receiver, "f", "receiver"));
    client_call(&receiver, CALL_SUBSCRIBE_INTERACTION, handle);
    client_join(&sender, "f", "sender");
    client_call(&sender, CALL_PUBLISH_INTERACTION, handle);
    client_call(&sender, CALL_SEND_INTERACTION, MESSAGE(handle, FIELD(3, {TAG, sizeof TAG})));
    EXPECT(client_resume(&receiver) == 0);
    EXPECT(field_of(client_await(&receiver, CALLBACK_INTERACTION), 3).size == sizeof TAG);
    client_terminate(&sender);
    client_terminate(&receiver);

    EXPECT(!gets_session(NULL));
    await_logged("this port needs TLS 1.3");
    SSL_CTX_set_max_proto_version(context, TLS1_2_VERSION);
    EXPECT(!gets_session(context));
}

Test(security, only_the_listed_certificates_are_admitted)
{
    make_identity("server.pem");
    make_identity("friend.pem");
    make_identity("stranger.pem");
    SERVE(.certificate_file = "server.pem", .clients_file = "friend.pem");
    EXPECT(gets_session(context_with("friend.pem")));
    EXPECT(!gets_session(context_with("stranger.pem")));
    EXPECT(!gets_session(context_with(NULL)));
}

static const char *log_in(protocol_client *client, const uint_least16_t *password)
{
    tactus_bytes units = NOTHING;
    for (; *password; password++)
        units = MESSAGE(units, {(uint8_t[]){*password >> 8, *password & 255}, 2});
    tactus_bytes credentials = FIELD(1, text_field(1, "HLAplainTextPassword"),
                                     FIELD(2, word_bytes((uint32_t)units.size / 2), units));
    const char *result = text_of(client_try(client, CALL_CONNECT_WITH_CREDENTIALS, credentials));
    return *result == '!' ? result : "connected";
}

Test(security, a_password_admits_and_three_refusals_close_the_session)
{
    write_file("passwords",
               "\xef\xbb\xbf# comment\r\n\r\n  open sesame \r\nl\xc3\xb6sen\xf0\x9f\x94\x91");
    SERVE(.credentials_file = "passwords");
    const uint_least16_t *const good[] = {u"open sesame", u"l\u00f6sen\U0001f511"};
    protocol_client client = {0};
    for (size_t i = 0; i < TAC_COUNT(good); i++) {
        client_open(&client, server_address);
        EXPECT_TEXT(log_in(&client, u"open sesam"), "!Unauthorized");
        EXPECT_TEXT(text_of(client_try(&client, CALL_RESIGN, NOTHING)), "!NotConnected");
        EXPECT_TEXT(log_in(&client, good[i]), "connected");
        client_terminate(&client);
    }
    client_open(&client, server_address);
    EXPECT_TEXT(text_of(client_try(&client, CALL_CONNECT, NOTHING)), "!Unauthorized");
    EXPECT_TEXT(log_in(&client, u"# comment"), "!Unauthorized");
    EXPECT_TEXT(log_in(&client, u""), "!Unauthorized");
    EXPECT_TEXT(client_reason(&client), "its credentials were refused 3 times");

    client_open(&client, server_address);
    client_write(&client, word_bytes(1 << 20));
    EXPECT_TEXT(client_reason(&client),
                "a frame has a size of 1048576 bytes, over the limit of 65536");
}

Test(security, a_session_with_no_credentials_does_not_stay)
{
    write_file("passwords", "secret");
    SERVE(.credentials_file = "passwords", .first_frame_timeout = 0.2);
    /* On a loaded machine even the first frame may be late, and then there is no session. */
    for (bool opened = false; !opened;) {
        protocol_client client = {0};
        client_dial(&client, server_address);
        client_send(&client, NEW_SESSION, word_bytes(1));
        client.session = client_read(&client).session;
        if ((opened = client.session))
            EXPECT_TEXT(client_reason(&client), "it gave no valid credentials within 0.2 s");
        client_release(&client);
    }
}

#define REFUSED(status, part, ...)                                                                 \
    (TACTUS(status, "serve", "--listen", "127.0.0.1:0", "--federate-protocol", __VA_ARGS__),       \
     EXPECT_PART(errors, part))

Test(security, beyond_loopback_it_needs_tls_and_credentials_or_insecure)
{
    /* No machine has this address, so what passes the check fails to bind. */
    const char *far = "192.0.2.1:0", *unbound = "cannot serve the Federate Protocol on";
    make_identity("server.pem");
    write_file("passwords", "secret");
    REFUSED(2, "or else --insecure", far);
    REFUSED(2, "or else --insecure", far, "--tls-certificate", "server.pem");
    REFUSED(2, "or else --insecure", far, "--credentials", "passwords");
    REFUSED(1, unbound, far, "--insecure");
    REFUSED(1, unbound, far, "--tls-certificate", "server.pem", "--credentials", "passwords");
    REFUSED(1, unbound, far, "--tls-certificate", "server.pem", "--tls-clients", "server.pem");
}

Test(security, a_wrong_file_is_named)
{
    const char *near = "127.0.0.1:0";
    make_identity("server.pem");
    make_identity("other.pem");
    write_file("empty", "# none yet\n");
    write_file("latin", "ok\nl\xf6sen\n");
    REFUSED(2, "missing: cannot be read: No such file", near, "--tls-certificate", "missing");
    REFUSED(2, "empty: it must hold the server's certificate", near, "--tls-certificate", "empty");
    REFUSED(2, "other.pem: it must hold the private key of that certificate", near,
            "--tls-certificate", "server.pem", "--tls-key", "other.pem");
    REFUSED(2, "empty: it must hold certificates", near, "--tls-certificate", "server.pem",
            "--tls-clients", "empty");
    REFUSED(2, "--tls-key needs --tls-certificate", near, "--tls-key", "server.pem");
    REFUSED(2, "empty: it has no password", near, "--credentials", "empty");
    REFUSED(2, "latin:2: this password is in an unknown encoding", near, "--credentials", "latin");
}
