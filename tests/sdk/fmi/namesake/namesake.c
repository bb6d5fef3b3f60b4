/* An FMU whose own names are also in the libraries that Tactus links. Each output tells whose was
 * reached. The definitions are in another file, so that the loader has to bind them. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

extern char **environ;
extern int xmlParserMaxDepth, unique_count;
int zmq_errno(void);
int step(void);
int zip_libzip_version(void);
int count_in_helper(void);
const char *Py_GetVersion(void);

static int (*volatile pointer)(void) = zmq_errno;
static int early;

__attribute__((constructor)) static void begin(void)
{
    early = zmq_errno() + zip_libzip_version();
}

static int answer(uint32_t reference)
{
    switch (reference) {
    case 0: return zmq_errno();
    case 1: return pointer();
    case 2: return xmlParserMaxDepth;
    case 3: return step();
    case 4: return zip_libzip_version();
    case 5: return early;
    case 6: return environ && *environ;
    case 7: return count_in_helper();
    case 8: return ++unique_count;
#ifdef IN_PYTHON
    case 9: return *Py_GetVersion() - '0';
#endif
    default: return 0;
    }
}

void *fmi3InstantiateCoSimulation(void)
{
    return malloc(1);
}

void fmi3FreeInstance(void *self)
{
    free(self);
}

int fmi3GetInt32(void *self, const uint32_t *references, size_t count, int32_t *values)
{
    (void)self, (void)count;
    *values = answer(*references);
    return 0;
}

int fmi3EnterInitializationMode(void)
{
    return 0;
}

int fmi3ExitInitializationMode(void)
{
    return 0;
}

int fmi3Terminate(void)
{
    return 0;
}
