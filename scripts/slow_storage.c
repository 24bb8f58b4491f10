// Makes local files behave like a share, for the tests and the benchmark. Load it with LD_PRELOAD.
//
// STORAGE_DELAY: microseconds that each look at, opening or listing of a path with "share" in it waits.
// A path with "hang-stat", "hang-list", "hang-open" or "hang-read" in it is never answered in that call, unless
// STORAGE_HEALED is set. "trickle" answers each read after 0.4 s with a few bytes.
// STORAGE_LOG: a file that gets a line for each wait, with how many were waiting at the time.
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static void answer(const char *path, const char *call) {
    static atomic_int waiting;
    const char *delay = getenv("STORAGE_DELAY"), *log = getenv("STORAGE_LOG");
    if (!path) return;
    while (strstr(path, call) && !getenv("STORAGE_HEALED")) pause();
    if (!delay || !strstr(path, "share")) return;
    int together = ++waiting;
    usleep(atoi(delay));
    --waiting;
    if (log) {
        int file = syscall(SYS_openat, AT_FDCWD, log, O_WRONLY | O_APPEND | O_CREAT, 0600);
        dprintf(file, "%s %d\n", call + strlen("hang-"), together);
        close(file);
    }
}

int statx(int folder, const char *path, int flags, unsigned mask, void *result) {
    answer(path, "hang-stat");
    return syscall(SYS_statx, folder, path, flags, mask, result);
}

DIR *opendir(const char *path) {
    answer(path, "hang-list");
    return ((DIR * (*)(const char *)) dlsym(RTLD_NEXT, "opendir"))(path);
}

static char hangs[4096], trickles[4096];

static int open_file(const char *path, int flags, int mode) {
    answer(path, "hang-open");
    int file = syscall(SYS_openat, AT_FDCWD, path, flags, mode);
    if (file >= 0 && file < 4096) {
        hangs[file] = !!strstr(path, "hang-read");
        trickles[file] = !!strstr(path, "trickle");
    }
    return file;
}

// The C library declares it with a variable list of arguments, which is passed in the same way.
int open_in_its_place(const char *path, int flags, int mode) __asm__("open64");
int open_in_its_place(const char *path, int flags, int mode) { return open_file(path, flags, mode); }

ssize_t read(int file, void *buffer, size_t size) {
    if (file >= 0 && file < 4096 && hangs[file]) answer("hang-read", "hang-read");
    if (file >= 0 && file < 4096 && trickles[file]) {
        usleep(400000);
        size = size < 400 ? size : 400;
    }
    return syscall(SYS_read, file, buffer, size);
}
