/* Small numbers in a save's images are flags, counts and handles, so these make states that read
 * well and contradict themselves, such as a federate that a point has twice. */
#include "fuzz.h"

#include <criterion/criterion.h>

TestSuite(saves, .timeout = 120);

static size_t images, refused;

static void try_each_small_number(tactus_bytes seed)
{
    if (++images > 2) /* the executive's and the receiver's */
        return;
    uint8_t *bytes = (uint8_t *)tac_copy_bytes(seed.data, seed.size);
    for (size_t at = 1; at < seed.size; at++) {
        uint8_t sound = bytes[at];
        bytes[at] = sound == 1 ? 0 : 1;
        if (sound <= 2)
            refused += !fuzz_images((tactus_bytes){bytes, seed.size});
        bytes[at] = sound;
    }
    free(bytes);
}

Test(saves, an_image_that_contradicts_itself_is_refused_or_does_no_harm)
{
    sow_images(try_each_small_number);
    cr_assert_gt(refused, 100);
}
