/* Names of libzmq, of libxml2 and of glibc's past. */
int xmlParserMaxDepth = 2;

int zmq_errno(void)
{
    return 1000;
}

int step(void)
{
    return 3;
}

/* What GCC makes of a static variable in an inline function of C++. */
__asm__(".pushsection .data\n"
        ".balign 4\n"
        ".globl unique_count\n"
        ".type unique_count, %gnu_unique_object\n"
        ".size unique_count, 4\n"
        "unique_count: .long 0\n"
        ".popsection");
