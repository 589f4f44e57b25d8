/* Assertions on what must hold unless the program has a bug. They are checked only in a build configured with
 * --enable-assertions. In any other build the compiler still checks their syntax, and then drops them. Bad
 * input is never an assertion's business: it gets an hx_error. */
#ifndef HX_BASE_ASSERTION_H
#define HX_BASE_ASSERTION_H

#ifndef HX_ASSERTIONS
#define HX_ASSERTIONS 0
#endif

/* Prints where and what failed, and aborts. */
_Noreturn void hx_assertion_failed(const char *file, int line, const char *what);

/* The condition must have no side effects. */
#define HX_ASSERT(condition)                                                                                 \
    (HX_ASSERTIONS && !(condition) ? hx_assertion_failed(__FILE__, __LINE__, #condition) : (void)0)

#endif
