/* The build turns bank.yaml into a list of its bytes, so the program needs no file beside it. */
#include "bank.h"

static const char text[] = {
#include "bank.yaml.h"
};

tactus_status load_bank_specification(tactus_verifier *verifier)
{
    return tactus_verifier_load_text(verifier, text, sizeof text - 1, "bank.yaml");
}
