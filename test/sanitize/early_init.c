/*
 * Starts AddressSanitizer before any other library's constructor, when linked
 * with "-z initfirst" and preloaded.
 *
 * Otherwise it starts at the first malloc, which in Debian's server happens
 * inside newlocale, called by p11-kit. That corrupts glibc's locale lock, and
 * the server hangs before it has printed anything.
 */

/* NOLINTNEXTLINE(bugprone-reserved-identifier): the runtime's name */
extern void __asan_init(void);

static void __attribute__((constructor)) start_sanitizer(void)
{
	__asan_init();
}
