#include "support/parser_checks.h"

#include <gdal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    if (GDALGetDriverCount() == 0) {
        GDALAllRegister();
        CPLSetErrorHandler(CPLQuietErrorHandler);
    }
    const char *broken = broken_table_promise((const char *)bytes, size);
    if (broken) {
        fprintf(stderr, "Broken promise: %s\n", broken);
        abort();
    }
    return 0;
}
