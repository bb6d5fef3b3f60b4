#include "support/signal_names.h"

#include "base/grid.h"
#include "base/memory.h"

char *tac_signal_object_name(const char *federate)
{
    return tac_format("FMU_%s", federate);
}

/* In a class's name a dot would lead to a subclass. */
char *tac_signal_class_name(const char *federate)
{
    char *name = tac_signal_object_name(federate);
    for (char *dot = name; (dot = strchr(dot, '.'));)
        *dot = '_';
    return name;
}

const char *tac_signal_of(const char *text, const char *federate)
{
    size_t length = strlen(federate);
    return strncmp(text, federate, length) == 0 && text[length] == '.' ? text + length + 1 : NULL;
}

double tac_communication_point(double start, double step, double index)
{
    tac_grid grid = tac_grid_of(step);
    double first = round(start / step);
    return tac_grid_time(grid, first) == start ? tac_grid_time(grid, first + index)
                                               : start + tac_grid_time(grid, index);
}
