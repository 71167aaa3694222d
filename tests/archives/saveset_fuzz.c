/* A saveset or a tape image. Among the cases is one without CRCs, whose changes reach its records.
 */
#include "tests/archives/fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzzing_unpack((Text){(const char *)data, size});
    return 0;
}
