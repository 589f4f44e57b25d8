/* Lists of numbers, plain or deflated, and the sampled fields that are made of them. */
#include "sbml/spatial/reader.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { MOST_INFLATED_BYTES = 1 << 30, MOST_BYTES_A_NUMBER = 40, CHUNK = 1 << 16 };
enum { MOST_PLAIN_DIGITS = 15 }; /* a double holds any such whole number */

/* Words are a character or two long, too short for strspn() to pay. */
static inline bool is_separator(char c)
{
    return c == ' ' || c == '\n' || c == ',' || c == '\t' || c == '\r' || c == ';';
}

static size_t count_words(const char *text)
{
    size_t count = 0;
    for (bool between = true; *text; text++) {
        count += between & !is_separator(*text);
        between = is_separator(*text);
    }
    return count;
}

/* Reads the next word and moves past it. Most samples are small whole numbers, which take the short way. */
static bool parse_word(const char **text, double *value)
{
    const char *word = *text;
    while (is_separator(*word))
        word++;
    size_t length = 0;
    int64_t whole = 0;
    for (; length < MOST_PLAIN_DIGITS && word[length] >= '0' && word[length] <= '9'; length++)
        whole = whole * 10 + (word[length] - '0');
    size_t digits = length;
    while (word[length] && !is_separator(word[length]))
        length++;
    *text = word + length;
    *value = (double)whole;
    if (length == digits)
        return true;
    char copy[64];
    if (length >= sizeof copy)
        return false;
    memcpy(copy, word, length);
    copy[length] = '\0';
    return hx_xml_parse_number(copy, value) && isfinite(*value);
}

static double *make_room(hx_spatial_reader *reader, const xmlNode *element, size_t count)
{
    if (count <= (size_t)(HX_MOST_SAMPLES - reader->samples))
        return hx_allocate(count, sizeof(double));
    hx_xml_error(reader->error, HX_REFUSED, element, "the limit is %d samples in a model", HX_MOST_SAMPLES);
    return NULL;
}

static double *parse_list(hx_spatial_reader *reader, const xmlNode *element, const char *text, size_t *count)
{
    *count = count_words(text);
    double *numbers = make_room(reader, element, *count);
    for (size_t n = 0; numbers && n < *count; n++) {
        if (!parse_word(&text, &numbers[n])) {
            hx_xml_error(reader->error, HX_INVALID, element, "item %zu of its data is not a finite number",
                         n + 1);
            free(numbers);
            return NULL;
        }
    }
    return numbers;
}

/* Takes a zlib or a gzip stream. Returns Z_OK if it stopped at the limit. */
static int inflate_bytes(unsigned char *bytes, size_t count, size_t limit, hx_buffer *plain)
{
    z_stream stream = {.next_in = bytes, .avail_in = (uInt)count};
    int status = inflateInit2(&stream, MAX_WBITS + 32);
    while (status == Z_OK && plain->length <= limit) {
        unsigned char chunk[CHUNK];
        stream.next_out = chunk;
        stream.avail_out = CHUNK;
        status = inflate(&stream, Z_NO_FLUSH);
        hx_buffer_add(plain, chunk, CHUNK - stream.avail_out);
    }
    inflateEnd(&stream);
    return status;
}

/* Some writers give the bytes with a sign. */
static bool inflate_list(hx_spatial_reader *reader, const xmlNode *element, const double *numbers,
                         size_t count, size_t limit, hx_buffer *plain)
{
    for (size_t n = 0; n < count; n++)
        if (numbers[n] < -128 || numbers[n] > 255 || numbers[n] != floor(numbers[n]))
            return hx_xml_fail(reader->error, HX_INVALID, element,
                               "its data is said to be deflated, but item %zu is not a byte", n + 1);
    unsigned char *bytes = hx_allocate(count, 1);
    for (size_t n = 0; n < count; n++)
        bytes[n] = (unsigned char)(int)numbers[n];
    int status = inflate_bytes(bytes, count, limit, plain);
    free(bytes);
    if (status == Z_OK)
        return hx_xml_fail(reader->error, HX_REFUSED, element,
                           "its data inflates to more than the limit of %zu bytes", limit);
    return status == Z_STREAM_END ||
           hx_xml_fail(reader->error, HX_INVALID, element, "its deflated data is damaged or cut short");
}

static double *read_inflated(hx_spatial_reader *reader, const xmlNode *element, const hx_buffer *plain,
                             size_t expected, size_t *count)
{
    if (expected == 0 || plain->length != expected)
        return parse_list(reader, element, plain->length ? plain->bytes : "", count);
    double *numbers = make_room(reader, element, *count = expected);
    for (size_t n = 0; numbers && n < expected; n++)
        numbers[n] = (unsigned char)plain->bytes[n];
    return numbers;
}

double *hx_spatial_numbers(hx_spatial_reader *reader, const xmlNode *element, const char *text,
                           size_t expected, size_t *count)
{
    double *numbers = parse_list(reader, element, text, count);
    if (numbers && hx_spatial_says(element, "compression", "deflated")) {
        double *bytes = numbers;
        double limit = expected ? (double)expected * MOST_BYTES_A_NUMBER + CHUNK : INFINITY;
        hx_buffer plain = {0};
        numbers =
            inflate_list(reader, element, bytes, *count, (size_t)fmin(limit, MOST_INFLATED_BYTES), &plain)
                ? read_inflated(reader, element, &plain, expected, count)
                : NULL;
        hx_buffer_free(&plain);
        free(bytes);
    }
    reader->samples += numbers ? (long)*count : 0;
    return numbers;
}

static bool read_sizes(hx_spatial_reader *reader, const xmlNode *element, int size[3], size_t *count)
{
    static const char *const names[] = {"numSamples1", "numSamples2", "numSamples3"};
    double product = 1;
    for (int axis = 0; axis < 3; axis++) {
        double samples = 1;
        if (!hx_spatial_number(reader, element, names[axis], &samples))
            return false;
        if (samples == 0 && axis >= reader->spatial->dimensions)
            samples = 1;
        if (samples < 1 || samples != floor(samples) || (samples > 1 && axis >= reader->spatial->dimensions))
            return hx_xml_fail(reader->error, HX_INVALID, element,
                               "%s cannot be %g in a geometry of %d dimensions", names[axis], samples,
                               reader->spatial->dimensions);
        product *= samples;
        if (product > HX_MOST_SAMPLES)
            return hx_xml_fail(reader->error, HX_REFUSED, element, "the limit is %d samples in a model",
                               HX_MOST_SAMPLES);
        size[axis] = (int)samples;
    }
    *count = (size_t)product;
    return true;
}

/* The specification puts the outermost samples on the faces of the box. Programs that work on pixels fill
 * the box with them; XitoSBML is known by a box that measures just as many units as it has pixels. */
static bool holds_pixels(const hx_spatial_reader *reader, const int size[3])
{
    const hx_spatial *spatial = reader->spatial;
    if (reader->writer != HX_WRITER_OTHER)
        return reader->writer != HX_WRITER_VCELL;
    for (int axis = 0; axis < 3; axis++)
        if (axis < spatial->dimensions &&
            fabs((spatial->high[axis] - spatial->low[axis]) / reader->length / size[axis] - 1) > 1e-9)
            return false;
    return true;
}

hx_field *hx_read_field(hx_spatial_reader *reader, const xmlNode *element)
{
    int size[3];
    size_t expected, count;
    if (!read_sizes(reader, element, size, &expected))
        return NULL;
    char *text = hx_xml_text(element);
    double *samples = hx_spatial_numbers(reader, element, text, expected, &count);
    free(text);
    if (!samples)
        return NULL;
    if (count != expected) {
        hx_xml_error(reader->error, HX_INVALID, element, "it should hold %d x %d x %d samples, but holds %zu",
                     size[0], size[1], size[2], count);
        free(samples);
        return NULL;
    }
    hx_field *field = hx_allocate(1, sizeof *field);
    field->samples = samples;
    field->linear = hx_spatial_says(element, "interpolationType", "linear");
    for (int axis = 0; axis < 3; axis++) {
        bool pixels = size[axis] == 1 || holds_pixels(reader, size);
        field->size[axis] = size[axis];
        field->spacing[axis] =
            (reader->spatial->high[axis] - reader->spatial->low[axis]) / (size[axis] - !pixels);
        field->first[axis] = reader->spatial->low[axis] + (pixels ? field->spacing[axis] / 2 : 0);
    }
    return hx_field_share(field);
}
