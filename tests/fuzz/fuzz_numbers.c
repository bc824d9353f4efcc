#include "support/parser_checks.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char *text = strndup((const char *)bytes, size);
    const char *broken = text ? broken_number_promise(text) : NULL;
    free(text);
    if (broken) {
        fprintf(stderr, "Broken promise: %s\n", broken);
        abort();
    }
    return 0;
}
