/* A checkpoint, resumed for one step. Its checksums are made right first, so that changes reach the
 * readers of its records. */
#include "fuzz/harness.h"

#include "base/memory.h"
#include "cli/saved_options.h"
#include "cli/simulation.h"
#include "output/file.h"
#include "run/layout.h"

#include <string.h>
#include <zlib.h>

/* Places in the header and in an entry of the index, from docs/checkpoint-format.md. */
enum { INDEX_AT = 12, INDEX_CHECKSUM_AT = 28, HEADER_CHECKSUM_AT = 32, HEADER_BYTES = 36 };
enum { CHECKSUM_AT = 12, OFFSET_AT = 16, LENGTH_AT = 24, ENTRY_BYTES = 32 };
static const double MOST_BYTES = 1e8, MOST_SECONDS = 2;

static uint64_t number_at(const uint8_t *place)
{
    return hx_cursor_u64(&(hx_cursor){.bytes = (const char *)place, .left = sizeof(uint64_t)});
}

static void put_checksum(uint8_t *place, const uint8_t *bytes, size_t length)
{
    uLong checksum = crc32_z(0, bytes, length);
    for (int n = 0; n < 4; n++)
        place[n] = (uint8_t)(checksum >> 8 * n);
}

static size_t entry_count(const uint8_t *data, size_t size)
{
    return size < HEADER_BYTES || number_at(data + INDEX_AT) > size
               ? 0
               : (size - number_at(data + INDEX_AT)) / ENTRY_BYTES;
}

/* Whether the record of an entry lies inside the file. */
static bool find_record(size_t size, const uint8_t *entry, size_t *offset, size_t *length)
{
    *offset = number_at(entry + OFFSET_AT);
    *length = number_at(entry + LENGTH_AT);
    return *offset <= size && *length <= size - *offset;
}

static void mend_checksums(uint8_t *data, size_t size)
{
    size_t count = entry_count(data, size), offset, length;
    if (!count)
        return;
    uint8_t *index = data + number_at(data + INDEX_AT);
    for (uint8_t *entry = index; entry < index + count * ENTRY_BYTES; entry += ENTRY_BYTES)
        if (find_record(size, entry, &offset, &length))
            put_checksum(entry + CHECKSUM_AT, data + offset, length);
    put_checksum(data + INDEX_CHECKSUM_AT, index, count * ENTRY_BYTES);
    put_checksum(data + HEADER_CHECKSUM_AT, data, HEADER_CHECKSUM_AT);
}

/* Mostly changes one record in place, so that the small ones get their share. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
    size_t count = entry_count(data, size), offset, length;
    if (!count || seed % 16 == 0 ||
        !find_record(size, data + number_at(data + INDEX_AT) + seed / 16 % count * ENTRY_BYTES, &offset,
                     &length) ||
        !length)
        return LLVMFuzzerMutate(data, size, most);
    LLVMFuzzerMutate(data + offset, length, length);
    return size;
}

/* No path from the checkpoint is ever written to. */
static void confine(hx_options *options)
{
    options->request.output = "/dev/null";
    options->request.summary = options->request.snapshots = NULL;
    options->request.plot = options->request.plot ? "/dev/null" : NULL;
    options->request.report = options->request.report ? "/dev/null" : NULL;
}

static bool go_on(hx_invocation *invocation, hx_saved_options *saved, hx_restart *restart, hx_error *error)
{
    confine(&saved->options);
    invocation->options = &saved->options;
    restart->frozen_edition = saved->frozen_edition;
    hx_job *job = hx_simulation_prepare(invocation, restart, error);
    if (!job)
        return false;
    bool affordable = hx_job_memory(job) < MOST_BYTES && job->cost_seconds < MOST_SECONDS;
    free(job->times);
    job->times = saved->times;
    job->time_count = saved->time_count;
    saved->times = NULL;
    bool fine = !affordable || hx_simulation_run(invocation, job, restart, error);
    hx_job_free(job);
    return fine;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const hx_options resume = {
        .request = {.input = "input.hxc", .checkpoint = "next.hxc", .max_wall = 1e-9, .threads = 1},
        .quiet = true};
    hx_invocation invocation = {.options = &resume,
                                .host = {.world = hx_world_alone(), .input_name = resume.request.input}};
    hx_invocation_connect(&invocation);
    hx_error error = {0};
    uint8_t *mended = hx_copy(data, size, 1);
    mend_checksums(mended, size);
    REQUIRE(hx_file_save(resume.request.input, mended, size, &error));
    free(mended);

    hx_restart restart = {.source =
                              hx_checkpoint_open(invocation.host.world, resume.request.input, true, &error)};
    hx_saved_options saved = {0};
    hx_buffer record = {0};
    bool fine =
        restart.source &&
        hx_checkpoint_get(restart.source, HX_JOB_RECORD(HX_PART_OPTIONS), &record, &error) &&
        hx_saved_options_load(&saved, &record, &resume, &error) &&
        hx_checkpoint_get(restart.source, HX_JOB_RECORD(HX_PART_MODEL), &invocation.host.input, &error) &&
        go_on(&invocation, &saved, &restart, &error);
    REQUIRE_EXPLAINED(fine, error);
    hx_buffer_free(&record);
    hx_saved_options_free(&saved);
    hx_checkpoint_close(restart.source);
    hx_buffer_free(&invocation.host.input);
    hx_claims_free(&invocation.host.claims);
    hx_notes_free(&invocation.host.notes);
    hx_world_free(invocation.host.world);
    return 0;
}
