#include "runtime/information/quotas.h"

static int *open_files(Runtime *runtime)
{
    static const RuntimePart part = {sizeof(int)};
    return runtime_part(runtime, &part);
}

void quota_count_file(Runtime *runtime, int change)
{
    *open_files(runtime) += change;
}

unsigned quota_files_left(Runtime *runtime)
{
    int left = QUOTA_OPEN_FILES - *open_files(runtime);
    return left > 0 ? left : 0;
}
