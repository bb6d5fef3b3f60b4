/* The mean of independent samples, with its confidence interval by Student's t. To compare two
 * things that were measured in pairs, add the difference of each pair. */
#ifndef TAC_SUPPORT_MEAN_H
#define TAC_SUPPORT_MEAN_H

#include <stdbool.h>
#include <stddef.h>

/* Zeroed, it has no samples. */
typedef struct tac_mean {
    size_t count;
    double value;
    double squares; /* of the samples' distances from `value`, summed */
} tac_mean;

void tac_mean_add(tac_mean *mean, double sample);

/* Half the width of the 95% confidence interval. NaN with fewer than two samples. */
double tac_mean_margin(const tac_mean *mean);

/* Whether that interval leaves out zero. False if there is none. */
bool tac_mean_excludes_zero(const tac_mean *mean);

/* The t between whose negative and itself lies `confidence` of Student's distribution, with one
 * degree of freedom or more. */
double tac_student_t(double confidence, size_t freedom);

#endif
