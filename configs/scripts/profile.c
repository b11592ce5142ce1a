/* Linked into a program, this has the C library's sampling profiler count where the program is.
   At exit it writes a note for each address: "sample COUNT ADDRESS LIBRARY". It is C and C++. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <fcntl.h>
#include <link.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/profil.h>
#include <unistd.h>

enum { MOST_REGIONS = 64, ONE_COUNTER_FOR_TWO_BYTES = 65536 };

static struct prof regions[MOST_REGIONS];
static struct dl_phdr_info owners[MOST_REGIONS];
static int count, notes;

static int add_regions(struct dl_phdr_info *owner, size_t size, void *data) {
    (void)size, (void)data;
    for (int i = 0; i < owner->dlpi_phnum && count < MOST_REGIONS; i++) {
        const ElfW(Phdr) *segment = &owner->dlpi_phdr[i];
        if (segment->p_type != PT_LOAD || !(segment->p_flags & PF_X)) continue;
        regions[count].pr_base = calloc(segment->p_memsz + 2, 1);
        regions[count].pr_size = segment->p_memsz;
        regions[count].pr_off = owner->dlpi_addr + segment->p_vaddr;
        regions[count].pr_scale = ONE_COUNTER_FOR_TWO_BYTES;
        owners[count++] = *owner;
    }
    return 0;
}

__attribute__((destructor(101))) static void write_samples(void) {
    struct itimerval never = {{0, 0}, {0, 0}};
    setitimer(ITIMER_PROF, &never, NULL);
    for (int r = 0; r < count; r++) {
        const unsigned short *counters = (const unsigned short *)regions[r].pr_base;
        size_t first = regions[r].pr_off - owners[r].dlpi_addr;
        for (size_t i = 0; i < regions[r].pr_size / 2; i++)
            if (counters[i])
                dprintf(notes, "sample %d %zu %s%c", counters[i], first + 2 * i, owners[r].dlpi_name, 0);
    }
}

static void cut_short(int number) {
    (void)number;
    write_samples();
    dprintf(notes, "cut short%c", 0);
    _exit(0);
}

__attribute__((constructor(101))) static void start_sampling(void) {
    struct itimerval often = {{0, 1000}, {0, 1}}; /* or as often as the kernel ticks */
    struct itimerval end = {{0, 0}, {atoi(getenv("POLYJUDGE_PROFILE_SECONDS")), 0}};
    notes = open(getenv("POLYJUDGE_NOTES"), O_WRONLY | O_APPEND);
    dl_iterate_phdr(add_regions, NULL);
    sprofil(regions, count, NULL, PROF_USHORT);
    setitimer(ITIMER_PROF, &often, NULL);
    signal(SIGVTALRM, cut_short);
    setitimer(ITIMER_VIRTUAL, &end, NULL);
}
