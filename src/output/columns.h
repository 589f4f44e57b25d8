/* What the columns of a run's rows mean. They come in the order of this enumeration, except that each
 * mean is followed by its standard deviation. */
#ifndef HX_OUTPUT_COLUMNS_H
#define HX_OUTPUT_COLUMNS_H

typedef enum {
    HX_COLUMN_SCAN,      /* scan:ID */
    HX_COLUMN_REPLICATE, /* counted from 1 */
    HX_COLUMN_TIME,
    HX_COLUMN_VALUE, /* ID, msd(ID) or ID@NAME */
    HX_COLUMN_MEAN,  /* ID-mean */
    HX_COLUMN_SD     /* ID-sd */
} hx_column_kind;

typedef struct {
    hx_column_kind kind;
    char *name;         /* in the CSV header */
    char *label;        /* the name without "scan:", "-mean" or "-sd" */
    char *unit;         /* such as "s", "nmol/L" or "molecules"; empty if unknown */
    int symbol;         /* of the model; HX_NONE for the replicate and for msd(ID) */
    const char *region; /* the NAME of ID@NAME, or NULL; not owned */
} hx_column;

#endif
