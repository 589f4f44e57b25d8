#include "shape/files/stack.h"

#include "base/memory.h"
#include "shape/files/calibration.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

/* A tile may overhang a small image, but not without bounds. */
enum { LARGEST_SPARE_TILE = 1 << 22 };

/* The file in memory as libtiff sees it, and the latest complaint of libtiff. */
typedef struct {
    const hx_buffer *content;
    toff_t place;
    char complaint[200];
} source;

static tmsize_t read_bytes(thandle_t handle, void *bytes, tmsize_t wanted)
{
    source *file = handle;
    toff_t left = file->place < file->content->length ? file->content->length - file->place : 0;
    size_t count = (toff_t)wanted < left ? (size_t)wanted : (size_t)left;
    if (count > 0)
        memcpy(bytes, file->content->bytes + file->place, count);
    file->place += count;
    return (tmsize_t)count;
}

static toff_t seek(thandle_t handle, toff_t offset, int from)
{
    source *file = handle;
    return file->place = offset + (from == SEEK_CUR   ? file->place
                                   : from == SEEK_END ? file->content->length
                                                      : 0);
}

static toff_t length_of(thandle_t handle)
{
    return ((source *)handle)->content->length;
}

static int close_nothing(thandle_t handle)
{
    (void)handle;
    return 0;
}

/* Warnings, such as of tags that libtiff does not know, come without a source and are dropped. */
HX_PRINTF(4, 0)
static int keep_complaint(TIFF *tiff, void *handle, const char *module, const char *format, va_list arguments)
{
    (void)tiff;
    (void)module;
    source *file = handle;
    if (file)
        vsnprintf(file->complaint, sizeof file->complaint, format, arguments);
    return 1;
}

static bool damaged(TIFF *tiff, hx_error *error)
{
    const source *file = TIFFClientdata(tiff);
    return hx_fail(error, HX_INVALID, "the image is damaged or cut short (%s)",
                   *file->complaint ? file->complaint : "its slices cannot be read");
}

static TIFF *open_tiff(source *file)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options, keep_complaint, file);
    TIFFOpenOptionsSetWarningHandlerExtR(options, keep_complaint, NULL);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, (tmsize_t)4 * HX_MOST_STACK_SAMPLES);
    /* Nothing is written to a file that is opened for reading. */
    TIFF *tiff = TIFFClientOpenExt("image", "rm", file, read_bytes, read_bytes, seek, close_nothing,
                                   length_of, NULL, NULL, options);
    TIFFOpenOptionsFree(options);
    return tiff;
}

static uint16_t short_field(TIFF *tiff, uint32_t tag)
{
    uint16_t value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

static uint32_t long_field(TIFF *tiff, uint32_t tag)
{
    uint32_t value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

static bool is_thumbnail(TIFF *tiff)
{
    return long_field(tiff, TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE;
}

/* A palette is only a way to show labels, so it is no colour. */
static bool check_samples(TIFF *tiff, hx_error *error)
{
    int channels = short_field(tiff, TIFFTAG_SAMPLESPERPIXEL),
        bits = short_field(tiff, TIFFTAG_BITSPERSAMPLE);
    if (channels != 1)
        return hx_fail(error, HX_REFUSED,
                       "it is a colour image, with %d samples a pixel; save the labels as 8- or 16-bit grey",
                       channels);
    if ((bits != 8 && bits != 16) || short_field(tiff, TIFFTAG_SAMPLEFORMAT) == SAMPLEFORMAT_IEEEFP)
        return hx_fail(error, HX_REFUSED,
                       "its samples have %d bits; save the labels as 8- or 16-bit whole numbers", bits);
    int compression = short_field(tiff, TIFFTAG_COMPRESSION);
    return (compression != COMPRESSION_JPEG && compression != COMPRESSION_OJPEG) ||
           hx_fail(error, HX_REFUSED,
                   "it is compressed as JPEG, which changes labels; save it with LZW or deflate");
}

static bool count_slice(TIFF *tiff, hx_stack *stack, hx_error *error)
{
    double width = long_field(tiff, TIFFTAG_IMAGEWIDTH), height = long_field(tiff, TIFFTAG_IMAGELENGTH);
    if (!check_samples(tiff, error))
        return false;
    if (width < 1 || height < 1)
        return damaged(tiff, error);
    if (++stack->size[2] > 1 && (width != stack->size[0] || height != stack->size[1]))
        return hx_fail(error, HX_INVALID, "slice %d has %.0f x %.0f pixels, but the first has %d x %d",
                       stack->size[2], width, height, stack->size[0], stack->size[1]);
    if (width * height * stack->size[2] > HX_MOST_STACK_SAMPLES || stack->size[2] > HX_MOST_SLICES)
        return hx_fail(error, HX_REFUSED,
                       "with slices of %.0f x %.0f pixels it is past the limit of %d samples or %d slices; "
                       "crop or bin it",
                       width, height, HX_MOST_STACK_SAMPLES, HX_MOST_SLICES);
    stack->size[0] = (int)width;
    stack->size[1] = (int)height;
    return true;
}

/* The size is known, and held to the limits, before any sample is decoded. */
static bool count_slices(TIFF *tiff, hx_stack *stack, hx_error *error)
{
    for (;;) {
        if (!is_thumbnail(tiff) && !count_slice(tiff, stack, error))
            return false;
        if (TIFFLastDirectory(tiff))
            return (stack->size[2] > 0 && TIFFSetDirectory(tiff, 0)) || damaged(tiff, error);
        if (!TIFFReadDirectory(tiff))
            return damaged(tiff, error);
    }
}

static bool calibrate(TIFF *tiff, hx_stack *stack, hx_error *error)
{
    const char *description = NULL;
    float resolution[2] = {0};
    TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &description);
    TIFFGetField(tiff, TIFFTAG_XRESOLUTION, &resolution[0]);
    TIFFGetField(tiff, TIFFTAG_YRESOLUTION, &resolution[1]);
    hx_calibration stated = hx_calibration_read(description ? description : "", resolution);
    memcpy(stack->pixel, stated.pixel, sizeof stack->pixel);
    if (stated.channels > 1 || stated.frames > 1)
        return hx_fail(error, HX_REFUSED, "it has %g %s; save one of them, with z as the slices",
                       stated.channels > 1 ? stated.channels : stated.frames,
                       stated.channels > 1 ? "colour channels" : "time points");
    return stated.images == 0 || stated.images == stack->size[2] ||
           hx_fail(error, HX_INVALID,
                   "its description announces %g slices, but it holds %d; save it again as one stack",
                   stated.images, stack->size[2]);
}

/* A strip is handled as a tile that is as wide as the image. */
typedef struct {
    size_t x, y, width, height;
    size_t sample_bytes;
    unsigned char *bytes;
} tile;

static bool read_tile(TIFF *tiff, const hx_stack *stack, const tile *part, uint16_t *slice)
{
    size_t width = (size_t)stack->size[0], height = (size_t)stack->size[1];
    size_t columns = part->x + part->width < width ? part->width : width - part->x;
    size_t rows = part->y + part->height < height ? part->height : height - part->y;
    uint32_t x = (uint32_t)part->x, y = (uint32_t)part->y;
    tmsize_t wanted =
        (tmsize_t)(part->width * (TIFFIsTiled(tiff) ? part->height : rows) * part->sample_bytes);
    if ((TIFFIsTiled(tiff)
             ? TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, x, y, 0, 0), part->bytes, wanted)
             : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, y, 0), part->bytes, wanted)) != wanted)
        return false;
    for (size_t row = 0; row < rows; row++) {
        const unsigned char *from = part->bytes + row * part->width * part->sample_bytes;
        uint16_t *to = slice + (part->y + row) * width + part->x;
        if (part->sample_bytes == sizeof *to)
            memcpy(to, from, columns * sizeof *to);
        else
            for (size_t n = 0; n < columns; n++)
                to[n] = from[n];
    }
    return true;
}

static bool read_slice(TIFF *tiff, const hx_stack *stack, uint16_t *slice)
{
    size_t width = (size_t)stack->size[0], height = (size_t)stack->size[1];
    size_t rows = long_field(tiff, TIFFTAG_ROWSPERSTRIP);
    tile part = {.width = TIFFIsTiled(tiff) ? long_field(tiff, TIFFTAG_TILEWIDTH) : width,
                 .height = TIFFIsTiled(tiff) ? long_field(tiff, TIFFTAG_TILELENGTH)
                           : rows < height   ? rows
                                             : height,
                 .sample_bytes = short_field(tiff, TIFFTAG_BITSPERSAMPLE) > 8 ? 2 : 1};
    size_t samples = part.width * part.height;
    if (samples == 0 || samples > 2 * width * height + LARGEST_SPARE_TILE)
        return false;
    part.bytes = hx_allocate(samples, part.sample_bytes);
    bool fine = true;
    for (part.y = 0; fine && part.y < height; part.y += part.height)
        for (part.x = 0; fine && part.x < width; part.x += part.width)
            fine = read_tile(tiff, stack, &part, slice);
    free(part.bytes);
    return fine;
}

static bool read_slices(TIFF *tiff, hx_stack *stack, hx_error *error)
{
    size_t area = (size_t)stack->size[0] * (size_t)stack->size[1];
    stack->labels = hx_allocate(area * (size_t)stack->size[2], sizeof *stack->labels);
    for (int slice = 0;;) {
        if (!is_thumbnail(tiff) && !read_slice(tiff, stack, stack->labels + area * (size_t)slice++))
            return damaged(tiff, error);
        if (slice == stack->size[2])
            return true;
        if (!TIFFReadDirectory(tiff))
            return damaged(tiff, error);
    }
}

bool hx_stack_read(const hx_buffer *content, hx_stack *stack, hx_error *error)
{
    *stack = (hx_stack){0};
    source file = {.content = content};
    TIFF *tiff = open_tiff(&file);
    if (!tiff)
        return hx_fail(error, HX_INVALID, "it is no TIFF image, or a damaged one (%s)", file.complaint);
    bool fine =
        count_slices(tiff, stack, error) && calibrate(tiff, stack, error) && read_slices(tiff, stack, error);
    TIFFClose(tiff);
    return fine;
}
