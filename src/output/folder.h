/* Files that the program names itself, inside a folder that the user names. */
#ifndef HX_OUTPUT_FOLDER_H
#define HX_OUTPUT_FOLDER_H

#include "base/error.h"

/* The path of `name` in `folder`, which the caller frees. Returns NULL and fills `error` if a symbolic
 * link is there, since writing through it could leave the folder. */
char *hx_folder_entry(const char *folder, const char *name, hx_error *error);

#endif
