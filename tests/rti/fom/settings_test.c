/* Switches, the resign action, the time type and update rates: read, merged and packed. */
#include "fom/settings.h"
#include "fom/support.h"

#define RATE(name, hertz) ITEM("updateRate", name, TAG("rate", hertz))
#define TIME(type) TAG("time", TAG("timeStamp", TAG("dataType", type)))

/* clang-format off */
static const char *const EDITIONS[] = {
    MODULE(TAG("switches", "<autoProvide isEnabled='true'/><serviceReporting isEnabled='false'/>"
                           "<automaticResignAction resignAction='NoAction'/>")
           TIME("HLAinteger64Time") TAG("updateRates", RATE("Low", "0.5"))),
    "<objectModel><switches autoProvide='Enabled' automaticResignAction='noaction'/>"
    "<time><timeStamp dataType='HLAinteger64BE'/></time>"
    "<updateRates><updateRate name='Low' rate='5e-1'/></updateRates></objectModel>"};
/* clang-format on */

static void assert_settings(const tactus_fom *fom)
{
    for (size_t i = 0; i < TAC_FOM_SWITCHES; i++)
        cr_assert_eq(fom->switches[i], i == TAC_SWITCH_AUTO_PROVIDE, "%s", TAC_FOM_SWITCH_NAMES[i]);
    cr_assert_eq(tac_fom_resign_action(fom), TACTUS_RESIGN_NO_ACTION);
    cr_assert_eq(tac_fom_time_type(fom), TACTUS_TIME_INT64);
    cr_assert(tac_fom_find_rate(fom, "Low")->hertz == 0.5);
    cr_assert_null(tac_fom_find_rate(fom, "High"));
}

Test(settings, they_are_read_in_each_edition_and_survive_packing)
{
    for (size_t i = 0; i < TAC_COUNT(EDITIONS); i++) {
        tactus_fom *fom = model_of(EDITIONS[i]), *copy = tactus_fom_new();
        assert_settings(fom);
        tac_buffer packed = {0};
        tac_fom_pack(fom, &packed);
        cr_assert_eq(tac_fom_merge_packed(copy, tac_buffer_bytes(&packed), &copy->error),
                     TACTUS_OK);
        assert_settings(copy);
        cr_assert(same_model(fom, copy));
        tac_buffer_release(&packed);
        tactus_fom_free(copy);
        tactus_fom_free(fom);
    }
}

Test(settings, a_later_module_overrules_none)
{
    tactus_fom *fom = model_of(EDITIONS[0]);
    load(fom, "later",
         MODULE(TAG("switches", "<autoProvide isEnabled='false'/>"
                                "<automaticResignAction resignAction='DeleteObjects'/>")
                    TIME("HLAfloat64Time") TAG("updateRates", RATE("Low", "2") RATE("High", "0"))));
    assert_settings(fom);
    tactus_fom_free(fom);
}
