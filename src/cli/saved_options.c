#include "cli/saved_options.h"

#include "base/memory.h"
#include "checkpoint/encoding.h"
#include "checkpoint/file.h"
#include "checkpoint/frozen/policy.h"
#include "cli/parser.h"
#include "output/file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The others come at the end of the record, and only in format version 3. */
enum { FIRST_PATHS = 5 };

static const char **path_field(hx_options *options, int n)
{
    const char **fields[HX_SAVED_PATHS] = {&options->request.output,    &options->request.summary,
                                           &options->request.plot,      &options->request.report,
                                           &options->request.snapshots, &options->request.profile,
                                           &options->request.tracks};
    return fields[n];
}

/* The folder of a file as an absolute path that ends in a slash. */
static void put_folder(const char *path, hx_buffer *text)
{
    char *folder = hx_path_folder(path), *absolute = realpath(folder, NULL);
    const char *known = absolute ? absolute : folder;
    hx_buffer_print(text, "%s%s", known, strcmp(known, "/") == 0 ? "" : "/");
    free(absolute);
    free(folder);
}

/* A file in or below the checkpoint's folder is saved by its relative path, so that the folder can move. */
static void save_path(const char *path, const char *checkpoint, hx_buffer *record)
{
    if (hx_path_is_standard(path)) {
        hx_put_text(record, path);
        return;
    }
    char *plain = hx_copy_text(path);
    for (size_t length = strlen(plain); length > 1 && plain[length - 1] == '/';)
        plain[--length] = 0;
    hx_buffer home = {0}, full = {0}, named = {0};
    put_folder(checkpoint, &home);
    put_folder(plain, &full);
    const char *slash = strrchr(plain, '/');
    hx_buffer_print(&full, "%s", slash ? slash + 1 : plain);
    bool below = home.length > 1 && strncmp(full.bytes, home.bytes, home.length) == 0;
    hx_buffer_print(&named, "%s%s", below ? "./" : "", full.bytes + (below ? home.length : 0));
    hx_put_text(record, named.bytes);
    hx_buffer_free(&home);
    hx_buffer_free(&full);
    hx_buffer_free(&named);
    free(plain);
}

static char *load_path(hx_cursor *cursor, const char *checkpoint)
{
    char *saved = hx_take_text(cursor);
    if (strncmp(saved, "./", 2) != 0)
        return saved;
    char *folder = hx_path_folder(checkpoint);
    hx_buffer path = {0};
    hx_buffer_print(&path, "%s%s", folder, saved + 1);
    free(folder);
    free(saved);
    return path.bytes;
}

static void save_words(const hx_options *options, hx_buffer *record)
{
    const hx_buffer *implied = &options->implied_words;
    uint32_t count = (uint32_t)options->word_count;
    for (size_t at = 0; at < implied->length; at++)
        count += implied->bytes[at] == 0;
    hx_buffer_put_u32(record, count);
    for (size_t at = 0; at < implied->length; at += strlen(implied->bytes + at) + 1)
        hx_put_text(record, implied->bytes + at);
    for (int n = 0; n < options->word_count; n++)
        hx_put_text(record, options->words[n]);
}

void hx_saved_options_save(const hx_options *given, const hx_job *job, hx_buffer *record)
{
    hx_options options = *given;
    hx_put_text(record, PACKAGE_VERSION);
    save_words(given, record);
    for (int n = 0; n < FIRST_PATHS; n++)
        save_path(*path_field(&options, n), options.request.checkpoint, record);
    hx_buffer_put_u64(record, options.request.seed);
    hx_buffer_put_u32(record, options.request.threading == HX_THREADING_VOXEL_LOCK);
    hx_buffer_put_u32(record, options.request.checkpoint_every.has_unit);
    hx_buffer_put_double(record, options.request.checkpoint_every.value);
    hx_buffer_put_double(record, options.request.max_wall);
    hx_buffer_put_u32(record, (uint32_t)job->time_count);
    hx_put_doubles(record, job->times, (size_t)job->time_count);
    hx_buffer_put_u32(record, (uint32_t)job->restart->frozen_edition);
    for (int n = FIRST_PATHS; n < HX_SAVED_PATHS; n++)
        save_path(*path_field(&options, n), options.request.checkpoint, record);
}

static void load_paths(hx_saved_options *saved, int first, int end, hx_cursor *cursor, const char *checkpoint)
{
    for (int n = first; n < end; n++) {
        saved->paths[n] = load_path(cursor, checkpoint);
        *path_field(&saved->options, n) = *saved->paths[n] ? saved->paths[n] : NULL;
    }
}

static bool load_times(hx_saved_options *saved, hx_cursor *cursor)
{
    double last = 0;
    for (uint32_t left = hx_cursor_u32(cursor); left; left--) {
        double time = hx_cursor_double(cursor);
        if (cursor->overrun || !isfinite(time) || time < last)
            return false;
        *HX_APPEND(saved->times, saved->time_count) = last = time;
    }
    return saved->time_count > 0;
}

/* In format version 1 the record ends before the edition, which is then 1. */
static bool load_edition(hx_saved_options *saved, hx_cursor *cursor, hx_error *error)
{
    uint32_t edition = cursor->left ? hx_cursor_u32(cursor) : 1;
    saved->frozen_edition = (int)edition;
    return (!cursor->overrun && edition <= HX_LAST_FROZEN_EDITION) ||
           hx_checkpoint_damaged("it names an unknown edition of the policy", error);
}

static void override(hx_options *options, const hx_options *resume)
{
    options->request.output = resume->request.output ? resume->request.output : options->request.output;
    options->request.summary = resume->request.summary ? resume->request.summary : options->request.summary;
    options->request.checkpoint =
        resume->request.checkpoint ? resume->request.checkpoint : resume->request.input;
    options->request.threading =
        resume->request.threading ? resume->request.threading : options->request.threading;
    if (resume->request.checkpoint_every.value > 0)
        options->request.checkpoint_every = resume->request.checkpoint_every;
    if (resume->request.max_wall > 0)
        options->request.max_wall = resume->request.max_wall;
    options->request.threads = resume->request.threads;
    options->quiet = resume->quiet;
    options->verbose = resume->verbose;
}

bool hx_saved_options_load(hx_saved_options *saved, const hx_buffer *record, const hx_options *resume,
                           hx_error *error)
{
    hx_cursor cursor = hx_cursor_over(record);
    hx_options *options = &saved->options;
    hx_take_block(&cursor); /* skips the writer's version, which is only for people to read */
    for (uint32_t left = hx_cursor_u32(&cursor); left && !cursor.overrun; left--) {
        char *word = hx_take_text(&cursor);
        *HX_APPEND(saved->words, saved->word_count) = word;
    }
    if (!hx_options_parse(options, saved->words, saved->word_count, error) || options->command != HX_RUN ||
        options->help || options->version)
        return hx_checkpoint_damaged("its command line is not that of a run", error);
    load_paths(saved, 0, FIRST_PATHS, &cursor, resume->request.input);
    options->request.seed = hx_cursor_u64(&cursor);
    options->request.threading = hx_cursor_u32(&cursor) ? HX_THREADING_VOXEL_LOCK : HX_THREADING_TILES;
    options->request.checkpoint_every.has_unit = hx_cursor_u32(&cursor) != 0;
    options->request.checkpoint_every.value = hx_cursor_double(&cursor);
    options->request.max_wall = hx_cursor_double(&cursor);
    override(options, resume);
    if (!load_times(saved, &cursor))
        return hx_checkpoint_damaged("its times are out of order", error);
    if (!load_edition(saved, &cursor, error))
        return false;
    load_paths(saved, FIRST_PATHS, HX_SAVED_PATHS, &cursor, resume->request.input);
    return true;
}

void hx_saved_options_free(hx_saved_options *saved)
{
    hx_options_free(&saved->options);
    for (int n = 0; n < saved->word_count; n++)
        free(saved->words[n]);
    for (int n = 0; n < HX_SAVED_PATHS; n++)
        free(saved->paths[n]);
    free(saved->words);
    free(saved->times);
}
