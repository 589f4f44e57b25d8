#include "run/sedml/losses.h"

enum { MOST_CAUSES = 100, MOST_NAMED_ITEMS = 10 };

const hx_error *hx_output_loss(const hx_sedml *sedml, const hx_sed_output *output)
{
    const hx_error *cause = output->fault;
    for (int n = 0; !cause && n < output->item_count; n++)
        cause = hx_sed_item_fault(sedml, &output->items[n]);
    return cause;
}

static void add_cause(hx_losses *losses, const hx_batch_document *document, const hx_error *fault)
{
    if (!fault || losses->causes.count == MOST_CAUSES)
        return;
    hx_error cause = *fault;
    if (*document->location)
        hx_error_prefix(&cause, "%.200s", document->location);
    if (!losses->causes.count)
        losses->first = cause;
    hx_notes_warn(&losses->causes, "%s", cause.message);
}

static void add_output(hx_losses *losses, const hx_batch_document *document, const hx_sed_output *output)
{
    const hx_sedml *sedml = document->experiment->sedml;
    bool writable = !hx_sed_output_fault(sedml, output);
    losses->all++;
    losses->writable += writable;
    if (!hx_output_loss(sedml, output))
        return;
    losses->affected++;
    hx_buffer line = {0};
    hx_buffer_print(&line, "%.200s%s%s '%.100s' %s", document->location, *document->location ? ": " : "",
                    output->kind == HX_SED_REPORT ? "report" : "plot", output->id,
                    writable ? "lacks" : "is not written");
    add_cause(losses, document, output->fault);
    int lost = 0;
    for (int n = 0; n < output->item_count; n++) {
        const hx_error *fault = hx_sed_item_fault(sedml, &output->items[n]);
        add_cause(losses, document, fault);
        if (fault && writable && lost++ < MOST_NAMED_ITEMS)
            hx_buffer_print(&line, "%s '%.100s'", lost > 1 ? "," : "",
                            output->kind == HX_SED_REPORT ? output->columns[n].label : output->items[n].id);
    }
    if (lost > MOST_NAMED_ITEMS)
        hx_buffer_print(&line, " and %d more", lost - MOST_NAMED_ITEMS);
    hx_notes_warn(&losses->outputs, "%s", line.bytes);
    hx_buffer_free(&line);
}

hx_losses hx_losses_find(const hx_batch_document *documents, int count)
{
    hx_losses losses = {0};
    for (const hx_batch_document *document = documents; document < documents + count; document++) {
        add_cause(&losses, document, document->fault);
        losses.all += !document->experiment;
        losses.affected += !document->experiment;
        for (int n = 0; document->experiment && n < document->experiment->sedml->output_count; n++)
            add_output(&losses, document, &document->experiment->sedml->outputs[n]);
    }
    return losses;
}

static void describe(const hx_batch_document *document, const char *output, bool written,
                     const hx_error *cause, hx_json *json)
{
    if (!cause)
        return;
    hx_json_open_object(json, NULL);
    hx_json_text(json, "document", *document->location ? document->location : NULL);
    hx_json_text(json, "output", output);
    hx_json_bool(json, "partial", written);
    hx_json_count(json, "status", cause->status);
    hx_json_text(json, "message", cause->message);
    hx_json_close_object(json);
}

void hx_losses_describe_json(const hx_batch_document *documents, int count, hx_json *json)
{
    hx_json_open_array(json, "failures");
    for (const hx_batch_document *document = documents; document < documents + count; document++) {
        describe(document, NULL, false, document->fault, json);
        const hx_sedml *sedml = document->experiment ? document->experiment->sedml : NULL;
        for (int n = 0; sedml && n < sedml->output_count; n++) {
            const hx_sed_output *output = &sedml->outputs[n];
            describe(document, output->id, !hx_sed_output_fault(sedml, output), hx_output_loss(sedml, output),
                     json);
        }
    }
    hx_json_close_array(json);
}

void hx_losses_free(hx_losses *losses)
{
    hx_notes_free(&losses->causes);
    hx_notes_free(&losses->outputs);
}
