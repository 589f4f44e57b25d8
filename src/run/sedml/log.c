/* The log is written in YAML's flow style, which is JSON. */
#include "run/sedml/log.h"

#include "experiment/algorithms.h"
#include "output/file.h"
#include "output/json.h"
#include "run/sedml/losses.h"

#include <math.h>
#include <string.h>

typedef struct {
    const hx_error *failure;
    const char *skipped; /* the reason, unless it was carried out */
    const char *output;
    double seconds; /* NAN if it was not measured */
} outcome;

static const char NOT_STARTED[] = "the run ended before it started";

static const char *status_of(outcome result)
{
    return result.failure ? "FAILED" : result.skipped ? "SKIPPED" : "SUCCEEDED";
}

static void put_reason(hx_json *json, const char *key, const char *type, const char *message)
{
    if (!message) {
        hx_json_text(json, key, NULL);
        return;
    }
    hx_json_open_object(json, key);
    hx_json_text(json, "type", type);
    hx_json_text(json, "message", message);
    hx_json_close_object(json);
}

static void put_outcome(hx_json *json, outcome result)
{
    hx_status status = result.failure ? result.failure->status : HX_OK;
    hx_json_text(json, "status", status_of(result));
    put_reason(json, "exception",
               status == HX_USAGE     ? "Usage"
               : status == HX_INVALID ? "Invalid"
               : status == HX_REFUSED ? "Refused"
                                      : "Failed",
               result.failure ? result.failure->message : NULL);
    put_reason(json, "skipReason", "Skipped", result.failure ? NULL : result.skipped);
    hx_json_text(json, "output", result.output);
    /* YAML 1.1 would read 1e-05 as text. */
    hx_json_number(json, "duration", round(1000 * result.seconds) / 1000);
}

/* `task` is NULL if no output led to it. */
static void put_task(hx_json *json, const hx_batch_document *document, const char *id,
                     const hx_sed_task *task)
{
    outcome result = {.skipped =
                          document->performed ? "no output that could be written needs it" : NOT_STARTED,
                      .seconds = NAN};
    if (task && task->performed)
        result = (outcome){.seconds = task->seconds};
    if (task)
        result.failure = task->fault ? task->fault : task->failure;
    hx_json_open_object(json, NULL);
    hx_json_text(json, "id", id);
    put_outcome(json, result);
    char algorithm[32] = "";
    while (task && task->performed && task->subtask_count == 1)
        task = task->subtasks[0].task;
    if (task && task->performed && !task->subtask_count)
        snprintf(algorithm, sizeof algorithm, "KISAO_%07d",
                 hx_algorithm_choose(&document->experiment->overrides, &task->simulation).algorithm);
    hx_json_text(json, "algorithm", *algorithm ? algorithm : NULL);
    hx_json_text(json, "simulatorDetails", NULL);
    hx_json_close_object(json);
}

static void put_output(hx_json *json, const hx_batch_document *document, const hx_sed_output *output)
{
    static const char *const lists[] = {
        [HX_SED_REPORT] = "dataSets", [HX_SED_PLOT_2D] = "curves", [HX_SED_PLOT_3D] = "surfaces"};
    const hx_sedml *sedml = document->experiment->sedml;
    outcome result = {hx_output_loss(sedml, output), document->performed ? NULL : NOT_STARTED,
                      .seconds = NAN};
    hx_json_open_object(json, NULL);
    hx_json_text(json, "id", output->id);
    put_outcome(json, result);
    hx_json_open_array(json, lists[output->kind]);
    for (const hx_sed_item *item = output->items; item < output->items + output->item_count; item++) {
        result.failure = output->fault ? output->fault : hx_sed_item_fault(sedml, item);
        hx_json_open_object(json, NULL);
        hx_json_text(json, "id", item->id);
        hx_json_text(json, "status", status_of(result));
        hx_json_close_object(json);
    }
    hx_json_close_array(json);
    hx_json_close_object(json);
}

static void put_document(hx_json *json, const hx_batch_document *document, const char *name)
{
    const hx_sedml *sedml = document->experiment ? document->experiment->sedml : NULL;
    outcome result = {document->fault, document->performed ? NULL : NOT_STARTED,
                      .seconds = document->performed ? document->seconds : NAN};
    for (int n = 0; sedml && !result.failure && n < sedml->output_count; n++)
        result.failure = hx_output_loss(sedml, &sedml->outputs[n]);
    hx_json_open_object(json, NULL);
    hx_json_text(json, "location", *document->location ? document->location : name);
    put_outcome(json, result);
    hx_json_open_array(json, "tasks");
    const hx_sed_task *task;
    const char *id;
    for (const xmlNode *element = NULL; sedml && (id = hx_sedml_next_task(sedml, &element, &task));)
        put_task(json, document, id, task);
    hx_json_close_array(json);
    hx_json_open_array(json, "outputs");
    for (int n = 0; sedml && n < sedml->output_count; n++)
        put_output(json, document, &sedml->outputs[n]);
    hx_json_close_array(json);
    hx_json_close_object(json);
}

/* JSON's strings may hold DEL, the C1 controls, U+FFFE and U+FFFF, and YAML's may not. */
static void blank_controls(hx_buffer *text)
{
    for (unsigned char *at = (unsigned char *)text->bytes; *at; at++) {
        size_t length = *at == 0x7f                                     ? 1
                        : *at == 0xc2 && at[1] < 0xa0                   ? 2
                        : *at == 0xef && at[1] == 0xbf && at[2] >= 0xbe ? 3
                                                                        : 0;
        memset(at, ' ', length);
    }
}

bool hx_batch_log_save(const hx_batch_log *log, const char *path, hx_error *error)
{
    hx_buffer text = {0}, messages = {0};
    hx_json json = {.text = &text, .indented_levels = 6};
    for (int n = 0; n < log->notes->count; n++)
        hx_buffer_print(&messages, "%s: %s\n", log->notes->items[n].warning ? "warning" : "note",
                        log->notes->items[n].text);
    hx_json_open_object(&json, NULL);
    put_outcome(&json, (outcome){.failure = log->failure, .output = messages.bytes, .seconds = log->seconds});
    hx_json_open_array(&json, "sedDocuments");
    for (int n = 0; n < log->document_count; n++)
        put_document(&json, &log->documents[n], log->name);
    hx_json_close_array(&json);
    hx_json_close_object(&json);
    hx_buffer_print(&text, "\n");
    blank_controls(&text);
    bool fine = hx_file_save(path, text.bytes, text.length, error);
    hx_buffer_free(&text);
    hx_buffer_free(&messages);
    return fine;
}
