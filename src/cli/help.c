#include "cli/help.h"

#include "cli/option_table.h"

enum { HELP_COLUMN = 28, PURPOSE_COLUMN = 43 };

/* Pads the line that began at `start` up to `column`. If it is longer already, pads a new line instead. */
static void tab(hx_buffer *text, size_t start, int column)
{
    int used = (int)(text->length - start);
    if (used + 2 > column)
        hx_buffer_print(text, "\n%*s", column, "");
    else
        hx_buffer_print(text, "%*s", column - used, "");
}

static void list_options(unsigned commands, hx_buffer *text)
{
    const char *heading = NULL;
    for (const hx_option *option = hx_option_table; option->name; option++) {
        heading = option->heading ? option->heading : heading;
        if (!(option->commands & commands))
            continue;
        if (heading)
            hx_buffer_print(text, "\n%s:\n", heading);
        heading = NULL;
        size_t start = text->length;
        if (option->letter)
            hx_buffer_print(text, "  -%c, --%s", option->letter, option->name);
        else
            hx_buffer_print(text, "      --%s", option->name);
        if (option->value)
            hx_buffer_print(text, " %s", option->value);
        tab(text, start, HELP_COLUMN);
        hx_buffer_print(text, "%s\n", option->help);
    }
}

void hx_help(hx_command command, hx_buffer *text)
{
    unsigned commands = command ? command : ~0u;
    if (!command)
        hx_buffer_print(text, "Simulates SBML models molecule by molecule, in space.\n\n");
    hx_buffer_print(text, "Usage:\n");
    for (const hx_command_entry *entry = hx_command_table; entry->name; entry++) {
        if (!(entry->command & commands))
            continue;
        size_t start = text->length;
        hx_buffer_print(text, "  hexcyte %s %s", entry->name, entry->arguments);
        tab(text, start, PURPOSE_COLUMN);
        hx_buffer_print(text, "%s\n", entry->purpose);
    }
    if (command != HX_RESUME)
        hx_buffer_print(
            text, "\nMODEL is SBML (plain, gzipped, or - for standard input), SED-ML or a COMBINE archive.\n"
                  "Quantities take units: 30s, 5min, 10nm, 1fL, 10um2/s, 50nM. A bare time or --set value\n"
                  "is in the model's own units, a bare length in um, a volume in fL, and D in um2/s.\n");
    list_options(commands, text);
    if (commands & HX_RUN)
        hx_buffer_print(
            text, "\nALGORITHM_SUBSTITUTION_POLICY limits which solver may stand for SED-ML's algorithm.\n");
    hx_buffer_print(text, "\nExamples:\n");
    for (const hx_command_entry *entry = hx_command_table; entry->name; entry++) {
        if (entry->command & commands)
            hx_buffer_print(text, "%s", entry->examples);
    }
    hx_buffer_print(
        text, "\nExit status: 0 done; 1 the run or its I/O failed; 2 usage; 3 invalid model; 4 a named\n"
              "feature or limit stops it; 5 stopped early with a checkpoint. More: man hexcyte\n");
}
