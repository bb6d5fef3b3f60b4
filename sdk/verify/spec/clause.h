/* What a transition says of values: "when CONDITION and CONDITION then ACTION, ACTION". */
#ifndef TAC_VERIFY_CLAUSE_H
#define TAC_VERIFY_CLAUSE_H

#include "base/buffer.h"

/* A variable or a queue, of which each model of the kind has its own. */
typedef struct tac_spec_variable {
    char *name;
    char *initial; /* null if it starts with no value */
    bool is_queue;
} tac_spec_variable;

typedef enum tac_term_source {
    TAC_TERM_CONSTANT,
    TAC_TERM_INPUT,
    TAC_TERM_OUTPUT,
    TAC_TERM_FIRST, /* of a queue, or the only value of a variable */
    TAC_TERM_LAST,
    TAC_TERM_SIZE
} tac_term_source;

typedef struct tac_term {
    tac_term_source source;
    uint32_t number; /* of the port or the variable */
    bool subtracts;
    char *text;    /* as it is written; of a constant, the value */
    size_t fields; /* where ".field.field" starts in the text */
} tac_term;

typedef TAC_VECTOR(tac_term) tac_term_sum;

typedef enum tac_verb {
    TAC_IS_EQUAL,
    TAC_IS_UNEQUAL,
    TAC_IS_AT_MOST,
    TAC_IS_AT_LEAST,
    TAC_IS_LESS,
    TAC_IS_MORE,
    TAC_IS_IN,
    TAC_IS_NOT_IN,
    TAC_DO_SET,
    TAC_DO_ADD,
    TAC_DO_REMOVE
} tac_verb;

/* A condition or an action. */
typedef struct tac_statement {
    tac_verb verb;
    tac_term_sum left, right; /* only a comparison has a right side */
    uint32_t variable;        /* of any other */
    char *text;
} tac_statement;

typedef TAC_VECTOR(tac_statement) tac_statements;

typedef struct tac_clause {
    tac_statements conditions, actions;
    uint32_t repeated; /* the output for each of whose values it applies, or NONE */
    char *text;
    char *effect; /* the actions with no spaces, to compare them with another clause's */
} tac_clause;

void tac_clause_free(tac_clause *clause);

#endif
