/* A library that the FMU brings along, with a name of libzip's. */
int zmq_errno(void);

int zip_libzip_version(void)
{
#ifdef CALLS_BACK
    return zmq_errno();
#else
    return 4;
#endif
}

int count_in_helper(void)
{
    static int count;
    return ++count;
}
