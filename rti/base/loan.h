/* Bytes that stay where their lender has them, until the borrower ends the loan. */
#ifndef TAC_BASE_LOAN_H
#define TAC_BASE_LOAN_H

#include <stddef.h>

typedef struct tac_loan {
    void (*end)(struct tac_loan *loan);
    size_t size;
} tac_loan;

#endif
