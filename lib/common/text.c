#include "common/text.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *resize_or_die(void *memory, size_t count, size_t size)
{
    void *resized = NULL;

    if (count < SIZE_MAX / size)
        resized = realloc(memory, count == 0 ? 1 : count * size);
    if (resized == NULL) {
        fputs("pjctest: out of memory\n", stderr);
        exit(2);
    }
    return resized;
}

char *copy_or_die(const char *string)
{
    const size_t size = strlen(string) + 1;

    return memcpy(resize_or_die(NULL, size, 1), string, size);
}

static void reserve(struct text *text, size_t extra)
{
    if (text->bytes != NULL && text->length + extra < text->capacity)
        return;
    text->capacity = (text->length + extra) * 3 / 2 + 32;
    text->bytes = resize_or_die(text->bytes, text->capacity, 1);
}

const char *text_string(const struct text *text)
{
    return text->bytes == NULL ? "" : text->bytes;
}

void text_add_bytes(struct text *text, const char *bytes, size_t length)
{
    reserve(text, length);
    memcpy(text->bytes + text->length, bytes, length);
    text->length += length;
    text->bytes[text->length] = '\0';
}

void text_add(struct text *text, const char *string)
{
    text_add_bytes(text, string, strlen(string));
}

void text_vprintf(struct text *text, const char *format, va_list arguments)
{
    va_list measured;

    va_copy(measured, arguments);
    const int length = vsnprintf(NULL, 0, format, measured);
    va_end(measured);
    if (length < 0)
        return;
    reserve(text, (size_t)length);
    vsnprintf(text->bytes + text->length, (size_t)length + 1, format, arguments);
    text->length += (size_t)length;
}

void text_printf(struct text *text, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    text_vprintf(text, format, arguments);
    va_end(arguments);
}

void text_add_visible(struct text *text, const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        const unsigned char byte = (unsigned char)bytes[i];

        if (byte == '\n')
            text_add(text, "\\n");
        else if (byte == '\r')
            text_add(text, "\\r");
        else if (byte == '\t')
            text_add(text, "\\t");
        else if (byte < ' ' || byte == 0x7f)
            text_printf(text, "^%c", byte ^ 0x40);
        else if (byte > 0x7f)
            text_printf(text, "\\x%02x", byte);
        else
            text_add_bytes(text, bytes + i, 1);
    }
}

void text_drop(struct text *text, size_t length)
{
    if (length == 0)
        return;
    text->length -= length;
    memmove(text->bytes, text->bytes + length, text->length + 1);
}

void text_clear(struct text *text)
{
    text_drop(text, text->length);
}

void text_free(struct text *text)
{
    free(text->bytes);
    *text = (struct text){0};
}

bool starts_with(const char *string, const char *prefix)
{
    return strncmp(string, prefix, strlen(prefix)) == 0;
}
