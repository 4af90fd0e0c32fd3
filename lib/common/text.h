/* A growing string. Running out of memory ends the program with status 2. */
#ifndef PJC_TEXT_H
#define PJC_TEXT_H

#include "common/base.h"

#include <stdarg.h>

/* Zero-initialised is empty. */
struct text {
    char *bytes;
    size_t length;
    size_t capacity;
};

void *resize_or_die(void *memory, size_t count, size_t size);
char *copy_or_die(const char *string);

/* Never null, always terminated. */
const char *text_string(const struct text *text);
void text_add_bytes(struct text *text, const char *bytes, size_t length);
void text_add(struct text *text, const char *string);
void text_printf(struct text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_vprintf(struct text *text, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
/* Adds printable ASCII only: other bytes become \n, \t, \r, ^C or \xff. */
void text_add_visible(struct text *text, const char *bytes, size_t length);
/* Drops the first `length` bytes. */
void text_drop(struct text *text, size_t length);
void text_clear(struct text *text);
void text_free(struct text *text);

bool starts_with(const char *string, const char *prefix);

#endif
