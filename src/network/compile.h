/* From a model to its network. */
#ifndef HX_NETWORK_COMPILE_H
#define HX_NETWORK_COMPILE_H

#include "network/network.h"

/* The model must outlive the result. Returns NULL and fills `error` on failure. */
hx_network *hx_network_compile(const hx_model *model, hx_notes *notes, hx_error *error);

#endif
