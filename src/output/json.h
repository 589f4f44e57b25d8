/* Writes JSON that is valid whatever the text in it, and safe inside an HTML script element.
 * `key` names a member of an object; it is NULL in an array and at the top. */
#ifndef HX_OUTPUT_JSON_H
#define HX_OUTPUT_JSON_H

#include "base/buffer.h"

/* Starts as {.text = &buffer}. */
typedef struct {
    hx_buffer *text;
    int indented_levels; /* members down to this depth get a line each */
    int depth;
    bool after_value;
} hx_json;

void hx_json_open_object(hx_json *json, const char *key);
void hx_json_close_object(hx_json *json);
void hx_json_open_array(hx_json *json, const char *key);
void hx_json_close_array(hx_json *json);

/* NULL text and numbers that are not finite become null. */
void hx_json_text(hx_json *json, const char *key, const char *text);
void hx_json_number(hx_json *json, const char *key, double value);
void hx_json_count(hx_json *json, const char *key, uint64_t value);
void hx_json_bool(hx_json *json, const char *key, bool value);

#endif
