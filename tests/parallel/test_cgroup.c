#include "base/buffer.h"
#include "base/memory.h"
#include "output/claims.h"
#include "output/file.h"
#include "parallel/cgroup.h"
#include "support/unit.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int make_root(void **root)
{
    *root = hx_copy_text("cgroup-XXXXXX");
    return mkdtemp(*root) == NULL;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static int remove_root(void **root)
{
    int failed = nftw(*root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(*root);
    return failed;
}

static void put(const char *root, const char *name, const char *text)
{
    hx_buffer path = {0};
    hx_buffer_print(&path, "%s/%s", root, name);
    char *folder = hx_path_folder(path.bytes);
    hx_error error;
    assert_true(hx_folder_make(folder, &error) && hx_file_save(path.bytes, text, strlen(text), &error));
    free(folder);
    hx_buffer_free(&path);
}

static void version_1_gives_the_tightest_quota_of_the_group_and_those_above(void **root)
{
    put(*root, "proc/self/cgroup", "5:cpuset:/other\n4:cpuacct,cpu:/job/step\n3:memory:/job\n0::/\n");
    assert_true(isinf(hx_cgroup_cores(*root)));
    put(*root, "sys/fs/cgroup/cpu/job/step/cpu.cfs_quota_us", "-1\n");
    put(*root, "sys/fs/cgroup/cpu/job/step/cpu.cfs_period_us", "100000\n");
    assert_true(isinf(hx_cgroup_cores(*root)));
    put(*root, "sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "150000\n");
    put(*root, "sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "50000\n");
    assert_true(hx_cgroup_cores(*root) == 3);
    put(*root, "sys/fs/cgroup/cpu/cpu.cfs_quota_us", "250000\n");
    put(*root, "sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
    assert_true(hx_cgroup_cores(*root) == 2.5);
    put(*root, "sys/fs/cgroup/memory/job/memory.limit_in_bytes", "4096\n");
    assert_true(hx_cgroup_bytes(*root) == 4096);
}

static void version_2_has_the_quota_and_period_in_one_file(void **root)
{
    put(*root, "proc/self/cgroup", "0::/job/step\n");
    put(*root, "sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
    put(*root, "sys/fs/cgroup/job/cpu.max", "400000 100000\n");
    put(*root, "sys/fs/cgroup/job/step/memory.max", "8192\n");
    assert_true(hx_cgroup_cores(*root) == 4);
    assert_true(hx_cgroup_bytes(*root) == 8192);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(version_1_gives_the_tightest_quota_of_the_group_and_those_above,
                                        make_root, remove_root),
        cmocka_unit_test_setup_teardown(version_2_has_the_quota_and_period_in_one_file, make_root,
                                        remove_root)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
