/* The positions of the molecules that --track follows, as the CSV file of --tracks. */
#ifndef HX_RUN_OBSERVERS_TRACKS_H
#define HX_RUN_OBSERVERS_TRACKS_H

#include "run/observers/observer.h"

/* Does nothing unless the request names the file. */
hx_observer hx_tracks_observer(const hx_job *job);

#endif
