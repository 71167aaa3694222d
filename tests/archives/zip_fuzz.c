/* A zip, whole and then without the end of its directory. */
#include "tests/archives/fuzzing.h"

enum {
    END_RECORD_SIZE = 22
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzzing_unpack((Text){(const char *)data, size});
    if (size > END_RECORD_SIZE)
        fuzzing_unpack((Text){(const char *)data, size - END_RECORD_SIZE});
    return 0;
}
