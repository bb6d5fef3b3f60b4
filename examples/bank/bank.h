/* A bank whose customers and tellers come and go while it runs. bank.yaml specifies it. */
#ifndef BANK_H
#define BANK_H

#include <tactus/devs.h>
#include <tactus/verify.h>

enum { MOST_TELLERS = 8 };

/* In minutes. */
#define MEAN_INTERVAL 1.0
#define MEAN_SERVICE 2.25

/* Bugs to plant, for the verifier to find. Each strikes at every hundredth customer. */
typedef enum fault { NO_FAULT, OUTPUT, TIMING, COUPLING, REMOVAL, CALL } fault;

static inline bool strikes(fault planted, fault here, uint64_t ticket)
{
    return planted == here && ticket % 100 == 0;
}

typedef struct bank_options {
    uint64_t customers;
    unsigned least_tellers, most_tellers;
    fault planted;
} bank_options;

/* What the manager, a teller and a customer tell each other. */
typedef struct visit {
    uint64_t ticket, desk; /* both count from 1 */
    double wait;
} visit;

typedef struct bank_figures {
    uint64_t served, longest_line, openings;
    double total_wait;
} bank_figures;

/* people.c */
tactus_devs_model *add_customer(tactus_devs_model *bank, const char *name, fault planted);
void add_teller(tactus_devs_model *bank, const char *name, fault planted);

/* specification.c */
tactus_status load_bank_specification(tactus_verifier *verifier);

/* manager.c */
tactus_devs_model *make_bank(bank_options options);
bank_figures figures_of(const tactus_devs_simulator *simulator, const tactus_devs_model *bank);

#endif
