/* Stands for libpython. */
const char *Py_GetVersion(void)
{
    return "7.0";
}
