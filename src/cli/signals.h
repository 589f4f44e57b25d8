/* What signals do to the program. */
#ifndef HX_CLI_SIGNALS_H
#define HX_CLI_SIGNALS_H

/* Turns a closed pipe and a file size limit into errors of write(), which get a message. */
void hx_signals_report_writes(void);

/* From now on SIGTERM, SIGINT and SIGUSR1 only ask for a stop. */
void hx_signals_catch(void);

/* The one that came last, or 0. */
int hx_signals_caught(void);
const char *hx_signal_name(int number);

#endif
