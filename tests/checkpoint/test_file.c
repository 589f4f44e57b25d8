#include "checkpoint/file.h"
#include "support/unit.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    char path[64];
    hx_world *world;
} scene;

static bool fill(void *context, hx_checkpoint_writer *writer, hx_error *error)
{
    hx_checkpoint_put(writer, (hx_record_name){UINT64_MAX, 0}, "job", 3);
    hx_checkpoint_put(writer, (hx_record_name){7, 2}, "a tile", 6);
    hx_checkpoint_put(writer, (hx_record_name){7, 1}, NULL, 0);
    return !context || hx_fail(error, HX_FAILED, "%s", (const char *)context);
}

static int set_up(void **state)
{
    scene *self = *state = malloc(sizeof *self);
    *self = (scene){"checkpoint-test-XXXXXX", hx_world_alone()};
    close(mkstemp(self->path));
    hx_error error;
    return !hx_checkpoint_write(self->world, self->path, fill, NULL, &error);
}

static int tear_down(void **state)
{
    scene *self = *state;
    unlink(self->path);
    hx_world_free(self->world);
    free(self);
    return 0;
}

static hx_status status_of_opening(const scene *self)
{
    hx_error error = {0};
    hx_checkpoint_close(hx_checkpoint_open(self->world, self->path, true, &error));
    return error.status;
}

static void records_come_back_by_name(void **state)
{
    const scene *self = *state;
    hx_error error;
    hx_buffer record = {0};
    hx_checkpoint *checkpoint = hx_checkpoint_open(self->world, self->path, true, &error);
    assert_non_null(checkpoint);
    assert_int_equal(hx_checkpoint_records(checkpoint), 3);
    assert_true(hx_checkpoint_get(checkpoint, (hx_record_name){7, 2}, &record, &error));
    assert_string_equal(record.bytes, "a tile");
    assert_true(hx_checkpoint_get(checkpoint, (hx_record_name){7, 1}, &record, &error));
    assert_int_equal(record.length, 0);
    assert_false(hx_checkpoint_get(checkpoint, (hx_record_name){7, 0}, &record, &error));
    hx_buffer_free(&record);
    hx_checkpoint_close(checkpoint);
}

static void every_flipped_bit_and_every_cut_is_noticed(void **state)
{
    const scene *self = *state;
    int file = open(self->path, O_RDWR);
    off_t size = lseek(file, 0, SEEK_END);
    assert_int_equal(size, 36 + 9 + 3 * 32);
    for (off_t bit = 0; bit < 8 * size; bit++) {
        unsigned char byte = 0;
        assert_int_equal(pread(file, &byte, 1, bit / 8), 1);
        assert_int_equal(pwrite(file, &(unsigned char){(unsigned char)(byte ^ 1 << bit % 8)}, 1, bit / 8), 1);
        assert_int_equal(status_of_opening(self), HX_INVALID);
        assert_int_equal(pwrite(file, &byte, 1, bit / 8), 1);
    }
    assert_int_equal(status_of_opening(self), HX_OK);
    while (size--) {
        assert_int_equal(ftruncate(file, size), 0);
        assert_int_equal(status_of_opening(self), HX_INVALID);
    }
    close(file);
}

static void a_failed_write_keeps_the_old_file(void **state)
{
    const scene *self = *state;
    hx_error error;
    assert_false(hx_checkpoint_write(self->world, self->path, fill, (char[]){"no luck"}, &error));
    assert_string_equal(error.message, "no luck");
    assert_int_equal(status_of_opening(self), HX_OK);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(records_come_back_by_name, set_up, tear_down),
        cmocka_unit_test_setup_teardown(every_flipped_bit_and_every_cut_is_noticed, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_failed_write_keeps_the_old_file, set_up, tear_down)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
