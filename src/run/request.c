#include "run/request.h"

#include <stdlib.h>

void hx_request_free(hx_request *request)
{
    hx_settings_free(&request->settings);
    for (int n = 0; n < request->change_count; n++)
        free(request->changes[n].id);
    for (int n = 0; n < request->select.count; n++)
        free(request->select.ids[n]);
    free(request->changes);
    free(request->select.ids);
    free(request->times.items);
    free(request->scan_id);
    free(request->scan.items);
    *request = (hx_request){0};
}
