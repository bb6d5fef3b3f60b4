/* A small FMU of both versions in one binary, for tests of couplings and solvers.
 *
 *   y = gain u + offset, or 1 / u if `inverts`; then any read fails while u is zero
 *   c = offset
 *   der(x) = -k x; at the time `shrink_at`, x and its nominal value shrink by 1e-9
 *   crossed   the time at which x has fallen to `level`, by an indicator that is scaled by 1e-20 */
#ifndef TESTS_FMI_BLOCK_H
#define TESTS_FMI_BLOCK_H

/* Value references. A NOMINAL below zero makes the call for it give Error. */
/* clang-format off */
enum {
    BLOCK_U, BLOCK_Y, BLOCK_C, BLOCK_X, BLOCK_DER_X, BLOCK_CROSSED, BLOCK_INDICATOR, BLOCK_GAIN,
    BLOCK_OFFSET, BLOCK_INVERTS, BLOCK_K, BLOCK_NOMINAL, BLOCK_SHRINK_AT, BLOCK_LEVEL, BLOCK_TIME,
    BLOCK_VALUES
};
/* clang-format on */

#endif
