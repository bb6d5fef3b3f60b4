/* A linear system of both versions in one binary, which can get and set its state.
 *
 *   der(x) = xx x + xv v + xu u + x1
 *   der(v) = vx x + vu u
 *   y = yx x + yu u + y1, kept within `limit` of zero
 *
 * Co-Simulation takes eight RK4 steps and, as the standard allows, renews y only by stepping. It
 * ends the run at `end_at`, and fails a step that passes `fail_at`. */
#ifndef TESTS_FMI_LINEAR_H
#define TESTS_FMI_LINEAR_H

/* Value references. */
/* clang-format off */
enum {
    LINEAR_U, LINEAR_X, LINEAR_V, LINEAR_Y, LINEAR_DER_X, LINEAR_DER_V, LINEAR_XX, LINEAR_XV,
    LINEAR_XU, LINEAR_X1, LINEAR_VX, LINEAR_VU, LINEAR_YX, LINEAR_YU, LINEAR_Y1, LINEAR_LIMIT,
    LINEAR_END_AT, LINEAR_FAIL_AT, LINEAR_VALUES
};
/* clang-format on */

#endif
