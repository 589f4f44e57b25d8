/* What ImageJ and OME write into the description of a TIFF file. */
#ifndef HX_SHAPE_FILES_CALIBRATION_H
#define HX_SHAPE_FILES_CALIBRATION_H

typedef struct {
    double pixel[3];                 /* m; 0 where it is not given */
    double channels, frames, images; /* likewise 0 */
} hx_calibration;

/* `resolution` is the file's pixels per unit along x and y, or 0. */
hx_calibration hx_calibration_read(const char *description, const float resolution[2]);

#endif
