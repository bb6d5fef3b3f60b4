/* The quick ways in which rows are written change none of them. */
#include "fmi/pack.h"

#include <tactus/devs.h>

FMU_SUITE(rows);

/* The probe crashes, or calls exit, in the step that passes the time 1. */
Test(rows, rows_that_are_written_in_batches_outlive_the_fmu)
{
    for (const char *const *fault = WORDS("--set=fault=2", "--set=fault=3"); *fault; fault++) {
        (void)remove("rows.csv");
        TACTUS(1, "fmu", "run", "probe3.fmu", *fault, "--step=0.0005", "--variable=y",
               "--csv=rows.csv");
        const char *rows = read_file("rows.csv");
        EXPECT(cell(rows, 2000, 0) == 1 && isnan(cell(rows, 2001, 0)));
    }
}

static void expect_shortest(double value)
{
    static const tactus_devs_port port = TACTUS_DEVS_PORT("", double);
    char wanted[64], text[64];
    for (int digits = 15; digits <= 17; digits++)
        if (sprintf(wanted, "%.*g", digits, value) && strtod(wanted, NULL) == value)
            break;
    tactus_devs_format_value(&port, (tactus_bytes){&value, sizeof value}, text, sizeof text);
    if (strcmp(text, wanted) != 0)
        EXPECT_TEXT(text, wanted);
}

Test(rows, a_number_is_the_shortest_text_of_printf_that_reads_back)
{
    unsigned short seed[3] = {1, 5, 16};
    for (int i = 0; i < 10000; i++) {
        double power = pow(10, i % 24 - 7), random = erand48(seed) - 0.5;
        const double values[] = {random * power, round(random * 1e6) / power, power,
                                 ldexp(1, i % 80 - 20), ldexp(round(random * 1e9), -(i % 30))};
        for (size_t k = 0; k < sizeof values / sizeof *values; k++) {
            expect_shortest(values[k]);
            expect_shortest(nextafter(values[k], i % 48 < 24 ? 0 : HUGE_VAL));
        }
    }
}
