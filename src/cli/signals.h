/* What signals do to the program. */
#ifndef HX_CLI_SIGNALS_H
#define HX_CLI_SIGNALS_H

/* Makes a closed pipe or a file size limit fail write() instead of killing the program, so that the user gets
 * a message. */
void hx_signals_report_writes(void);

/* From now on SIGTERM, SIGINT and SIGUSR1 only ask for a stop. */
void hx_signals_catch(void);

/* The last signal that was caught, or 0. */
int hx_signals_caught(void);
const char *hx_signal_name(int number);

#endif
