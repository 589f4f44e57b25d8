#include "run/observers/outputs.h"

#include "run/execution/restart.h"
#include "run/observers/departure.h"
#include "run/observers/pictures.h"
#include "run/observers/profile.h"
#include "run/observers/summary.h"
#include "run/observers/table.h"
#include "run/observers/tracks.h"

static bool claim_outputs(const hx_job *job, hx_error *error)
{
    const hx_request *request = job->request;
    hx_claims *claims = &job->host->claims;
    return hx_claims_add(claims, request->output, error) &&
           (!request->profile || hx_claims_add(claims, request->profile, error)) &&
           (!request->tracks || hx_claims_add(claims, request->tracks, error)) &&
           (!request->summary || hx_claims_add(claims, request->summary, error)) &&
           (!request->checkpoint || hx_restart_claim(claims, request->checkpoint, error));
}

bool hx_outputs_start(hx_outputs *outputs, hx_job *job, const char *how_to_repeat, hx_error *error)
{
    /* The pictures and the summary come late, so that they hold the notes that the others add. */
    *outputs = (hx_outputs){{hx_table_observer(job),
                             hx_departure_observer(job),
                             {0},
                             hx_profile_observer(job),
                             hx_tracks_observer(job),
                             hx_summary_observer(job)}};
    return hx_world_agree(job->host->world, !hx_host_is_first_rank(job->host) || claim_outputs(job, error),
                          error) &&
           hx_pictures_observer(job, how_to_repeat, &outputs->observers[2], error);
}

void hx_outputs_free(hx_outputs *outputs)
{
    for (int n = 0; n < HX_OUTPUT_OBSERVERS; n++) {
        if (outputs->observers[n].free)
            outputs->observers[n].free(outputs->observers[n].context);
    }
}
