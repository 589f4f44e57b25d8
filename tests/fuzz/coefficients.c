/* The input is read as the diffusion coefficients of three species, of which two have the same name. */
#include "fuzz/harness.h"

#include "base/memory.h"
#include "shape/files/diffusion_table.h"

#include <math.h>

static hx_model *make_model(void)
{
    static const char *const ids[] = {"A", "B", "C"};
    hx_model *model = hx_model_create();
    for (int n = 0; n < (int)HX_LENGTH(ids); n++) {
        int symbol = hx_model_add_symbol(model, ids[n], HX_SYMBOL_SPECIES);
        model->symbols[symbol].index = n;
        model->symbols[symbol].name = n ? hx_copy_text("Smad, free") : NULL;
        HX_APPEND(model->species, model->species_count)->symbol = symbol;
    }
    return model;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    hx_model *model = make_model();
    hx_buffer content = {0};
    hx_buffer_add(&content, data, size);
    hx_notes notes = {0};
    hx_error error = {0};
    double coefficients[3];
    bool fine = hx_diffusion_table_read(&content, model, coefficients, &notes, &error);
    REQUIRE_EXPLAINED(fine, error);
    for (int n = 0; fine && n < model->species_count; n++)
        REQUIRE(isnan(coefficients[n]) || (coefficients[n] >= 0 && isfinite(coefficients[n])));
    hx_notes_free(&notes);
    hx_buffer_free(&content);
    hx_model_free(model);
    return 0;
}
